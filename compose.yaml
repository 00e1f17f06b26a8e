services:
  goosemodel:
    build: .
    image: goosemodel
    pull_policy: build
    ports:
      - "${STREAMLIT_SERVER_ADDRESS:-127.0.0.1}:${GOOSEMODEL_PORT:-8501}:8501"
    restart: unless-stopped
    # The app keeps nothing, so it needs no volume and nowhere lasting to write.
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
