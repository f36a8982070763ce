"""A stand-in for IBM Quantum on a loopback port, for the real client to talk to."""

import base64
import json
import re
import socketserver
import threading
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qs, urlsplit

from support.ibm_devices import Device, decoded, executed

TOKEN = "made-up-token-0123456789abcdef"
INSTANCE = "crn:v1:bluemix:public:quantum-computing:us-east:a/made-up:first::"
# Without this word in the URL, the client rewrites its host.
API = "/experimental"
HANG_UP = "hang up"


@dataclass
class Job:
    id: str
    backend: str
    tags: list
    params: dict
    states: list  # one for each time that it is asked about; the last one stays
    instance: str = INSTANCE
    reason: str | None = None
    created: str = field(default_factory=lambda: datetime.now(UTC).isoformat())

    @property
    def state(self):
        return self.states[0]

    @property
    def program(self):
        return decoded(self.params)

    def describe(self):
        state = {"status": self.state, "reason": self.reason if self.state == "Failed" else None}
        about = {"id": self.id, "backend": self.backend, "tags": self.tags, "created": self.created}
        return about | {"state": state, "program": {"id": "executor"}}


class StandIn:
    """Tests set its attributes to bring faults about, and read `jobs` and `requests`."""

    def __init__(self):
        self.devices = {
            device.name: device
            for device in (
                Device("ibm_small", like="manila", queue=1),
                Device("ibm_idle", like="nairobi", queue=0, status="maintenance"),
                Device("ibm_medium", like="lagos", queue=4),
                Device("ibm_busy", like="jakarta", queue=90),
            )
        }
        self.instances = {INSTANCE: "free"}  # with the kind of plan
        self.tokens = {TOKEN}
        self.usage = {"usage_limit_seconds": 600, "usage_consumed_seconds": 0}
        self.jobs = {}
        self.requests = []
        self.states = ["Queued", "Running", "Completed"]  # of each new job
        self.reason = None  # of each new job, should it fail
        self.filters_by_tag = True
        self.answers = []  # statuses or HANG_UP, each sent once in place of an accepted job's id
        self.faults = {}  # pattern of "METHOD path" -> (status, message), or a function to call
        self._server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Handler)
        self._server.daemon_threads = True
        self._server.stand_in = self
        self.port = self._server.server_address[1]
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def live_jobs(self):
        return [job for job in self.jobs.values() if job.state != "Cancelled"]

    def answer(self, method, path, query, headers, body):
        self.requests.append(f"{method} {path}")
        for pattern, fault in list(self.faults.items()):
            if re.fullmatch(pattern, f"{method} {path.removeprefix(API)}"):
                if not callable(fault):
                    return _error(*fault)
                fault()
        if path == "/identity/token":
            return self._sign_in(parse_qs(body)["apikey"][0])
        if not headers.get("Authorization", "").startswith("Bearer "):
            return _error(401, "Unauthorized")
        if path == "/v3/resources/search":
            about = {"name": "made-up", "tags": [], "doc": {"extensions": {"allocated": True}}}
            plans = self.instances.items()
            items = [{"crn": crn, "service_plan_unique_id": plan} | about for crn, plan in plans]
            return 200, {"items": items}
        if (plan := path.removeprefix("/catalog/")) != path:
            names = {"en": {"display_name": plan}}
            return 200, {"overview_ui": names, "metadata": {"pricing": {"type": plan}}}
        return self._runtime(method, path.removeprefix(API), query, headers["Service-CRN"], body)

    def _sign_in(self, key):
        if key not in self.tokens:
            return 400, {"errorCode": "BXNIM0415E", "errorMessage": f"API key {key} not found"}
        now = int(time.time())
        parts = ({"alg": "HS256"}, {"iat": now, "exp": now + 3600}, "unsigned")
        words = [base64.urlsafe_b64encode(json.dumps(part).encode()).rstrip(b"=") for part in parts]
        return 200, {"access_token": b".".join(words).decode()}

    def _runtime(self, method, path, query, instance, body):
        jobs = {id: job for id, job in self.jobs.items() if job.instance == instance}
        match method, *path.strip("/").split("/"):
            case "GET", "backends":
                devices = [d for d in self.devices.values() if d.instance in (None, instance)]
                return 200, {"devices": [device.describe() for device in devices]}
            case "GET", "backends", name, "status":
                device = self.devices[name]
                state = {"state": device.status != "offline", "status": device.status}
                return 200, state | {"length_queue": device.queue}
            case "GET", "backends", name, ("configuration" | "properties") as part:
                return 200, getattr(self.devices[name], part)
            case "GET", "instances", "usage":
                return 200, self.usage
            case "POST", "jobs":
                return self._submit(json.loads(body), instance)
            case "GET", "jobs":
                tags = set(query["tags"] if self.filters_by_tag else ())
                found = [job for job in reversed(jobs.values()) if tags <= set(job.tags)]
                page = found[int(query.get("offset", [0])[0]) :][: int(query["limit"][0])]
                return 200, {"jobs": [job.describe() for job in page], "count": len(found)}
            case _, "jobs", id, *rest if id in jobs:
                return self._about(jobs[id], method, *rest)
        return _error(404, "Not found")

    def _submit(self, request, instance):
        if objection := self.devices[request["backend"]].objection(decoded(request["params"])):
            return _error(400, objection)
        id = f"d3job{len(self.jobs):015}"
        about = request["backend"], request.get("tags", []), request["params"]
        self.jobs[id] = Job(id, *about, list(self.states), instance, self.reason)
        if self.answers:
            return _error(self.answers.pop(0), "Something went wrong")
        return 200, {"id": id, "backend": request["backend"]}

    def _about(self, job, method, part=None):
        if (method, part) == ("POST", "cancel"):
            if job.state not in ("Queued", "Running"):
                return _error(409, "The job is in a final state")
            job.states = ["Cancelled"]
            return 204, ""
        if part == "results":
            return 200, executed(job.params) if job.state == "Completed" else ""
        described = job.describe()
        job.states = job.states[1:] or job.states
        return 200, described


def _error(status, message):
    return status, {"errors": [{"code": 1000, "message": message}]}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        status, answer = self.server.stand_in.answer(
            self.command, url.path, parse_qs(url.query), self.headers, body
        )
        if status == HANG_UP:
            return
        data = (answer if isinstance(answer, str) else json.dumps(answer)).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    do_POST = do_GET

    def log_message(self, *_):
        pass


def addresses(port):
    """The variables that send every request of the client to this loopback port."""
    base = f"http://127.0.0.1:{port}"
    return {
        "IAM_URL": base,
        "GLOBAL_SEARCH_URL": base,
        "GLOBAL_CATALOG_URL": f"{base}/catalog",
        "QISKIT_IBM_URL": base + API,
    }
