"""A visitor with no browser: it speaks Streamlit's own protocol to a server on loopback."""

import http.client
import re
import time
import uuid
from typing import Any
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Common_pb2 import DoubleArray, FileUploaderState, FileURLsRequest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

from goosemodel import Scenario
from goosemodel.storage import links


class Client:
    def __init__(self, url: str, page: str, scenario: Scenario | None) -> None:
        self._host, self._page = urlsplit(url).netloc, page
        self.query = f"s={links.to_token(scenario)}" if scenario else ""
        self.token = ""
        """The scenario, as the browser was last told to keep it."""
        self.html: list[str] = []
        """Everything that the last change put on the page."""
        self.seconds = 0.0
        """The seconds from the last change to the end of the first run that answered it."""
        self._widgets: dict[str, str] = {}
        self._receipts: dict[str, str] = {}
        self._session = self._page_hash = ""
        self._socket = connect(
            f"ws://{self._host}/_stcore/stream",
            max_size=None,
            proxy=None,
            ping_interval=None,
            open_timeout=60,
        ).__enter__()
        self._run()
        self.query = ""

    def close(self) -> None:
        self._socket.close()

    def slide(self, key: str, value: float) -> None:
        self._run(WidgetState(id=self._id(key), double_array_value=DoubleArray(data=[value])))

    def click(self, key: str) -> None:
        self._run(WidgetState(id=self._id(key), trigger_value=True))

    def unfold(self, key: str) -> None:
        self._run(WidgetState(id=self._id(key), bool_value=True))

    def submit(self, button: str, numbers: dict[str, float]) -> None:
        """Send a form, with the numbers for the boxes whose keys match."""
        boxes = [WidgetState(id=self._id(key), double_value=x) for key, x in numbers.items()]
        self._run(*boxes, WidgetState(id=self._id(button), trigger_value=True))

    def upload(self, key: str, content: bytes) -> None:
        request = FileURLsRequest(
            request_id="1", file_names=["table.csv"], session_id=self._session
        )
        self._socket.send(BackMsg(file_urls_request=request).SerializeToString())
        while not (message := self._next()).HasField("file_urls_response"):
            pass
        urls, edge = message.file_urls_response.file_urls[0], uuid.uuid4().hex
        web = http.client.HTTPConnection(self._host, timeout=120)
        web.request("GET", "/_stcore/health")
        response = web.getresponse()
        response.read()
        cookie = response.headers["Set-Cookie"].split(";")[0]
        head = (
            f'--{edge}\r\nContent-Disposition: form-data; name="file"; filename="table.csv"\r\n\r\n'
        )
        headers = {"Cookie": cookie, "X-Xsrftoken": cookie.partition("=")[2].strip('"')}
        headers["Content-Type"] = f"multipart/form-data; boundary={edge}"
        web.request(
            "PUT",
            urls.upload_url,
            head.encode() + content + f"\r\n--{edge}--\r\n".encode(),
            headers,
        )
        assert web.getresponse().status == 204
        file: Any = {
            "name": "table.csv",
            "size": len(content),
            "file_id": urls.file_id,
            "file_urls": urls,
        }
        self._run(
            WidgetState(
                id=self._id(key),
                file_uploader_state_value=FileUploaderState(uploaded_file_info=[file]),
            )
        )

    def _id(self, key: str) -> str:
        return next(x for name, x in reversed(self._widgets.items()) if re.fullmatch(key, name))

    def _next(self) -> Any:
        return ForwardMsg.FromString(self._socket.recv(timeout=900, decode=False))

    def _run(self, *changed: WidgetState) -> None:
        """Send a change, and wait until the page has settled."""
        message, start = BackMsg(), time.perf_counter()
        state = message.rerun_script
        state.query_string, state.page_name, state.page_script_hash = (
            self.query,
            self._page,
            self._page_hash,
        )
        state.widget_states.widgets.extend(changed)
        for box, number in self._receipts.items():
            state.widget_states.widgets.add(id=box, string_value=number)
        self._socket.send(message.SerializeToString())
        self.html = []
        while True:
            reply = self._next()
            kind = reply.WhichOneof("type")
            if kind == "new_session":
                self._session = reply.new_session.initialize.session_id or self._session
            elif kind == "navigation":
                self._page_hash = reply.navigation.page_script_hash
            elif kind == "delta" and reply.delta.HasField("new_element"):
                self._note(reply.delta.new_element)
            elif kind == "delta" and (name := reply.delta.add_block.expandable.id):
                self._widgets[name.split("-", 2)[-1]] = name
            ended = (
                kind == "script_finished"
                and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            )
            if ended:
                self.seconds = time.perf_counter() - start
                return

    def _note(self, element: Any) -> None:
        kind = element.WhichOneof("type")
        assert kind != "exception", element
        if kind == "html" and (kept := re.search(r'\.keep\("s=([^&"]*)', element.html.body)):
            self.token = kept[1]
        elif kind == "html":
            self.html.append(element.html.body)
        elif kind and (name := getattr(getattr(element, kind), "id", "")):
            self._widgets[name.split("-", 2)[-1]] = name
            if "-receipt_" in name:
                self._receipts[name] = element.text_input.value
