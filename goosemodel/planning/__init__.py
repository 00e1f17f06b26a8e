"""The reverse questions: how much it takes, which plan, and at what cost."""
