"""A local stand-in for Zenodo, which replays its recorded replies."""

import copy
import csv
import hashlib
import json
import threading
import time
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

from tests.support import reference


def recorded(name):
    return json.loads(reference("zenodo_api", f"search_{name}.json").read_bytes())["hits"]["hits"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


def zimbabwes_record():
    """The files of record 3886638, by the names that socialmixr's tracker shows (199 and 74).

    It also says that hh_common holds each row twice, and that two names differ only in case, but
    not which. SOCRATES's notes say that sday lists both study days, where our copy has the first.
    That pair, the second days' dates and the cells of the files that we lack are made up.
    """
    files = contents(reference("surveys", "zimbabwe"))
    name = "2017_Melegaro_Zimbabwe_{}.csv".format
    people = files[name("participant_common")].decode().splitlines()[1:]
    homes = list(dict.fromkeys(row.split(",")[1] for row in people))
    header, *days = files[name("sday")].decode().splitlines()
    second_days = ["{},{},2,{},{},{},{}".format(*d[:2], *d[3:]) for d in csv.reader(days)]
    made_up = {
        name("sday"): [header, *days, *second_days],
        name("hh_common"): ["hh_id,country,hh_size", *(f"{home},ZW,4" for home in homes * 2)],
        name("household_common"): ["hh_id,country", *(f"{home},Zimbabwe" for home in homes)],
        name("hh_extra"): ["hh_id,rooms", *(f"{home},2" for home in homes)],
        name("household_extra"): ["hh_id,rooms", *(f"{home},3" for home in homes * 2)],
        name("time_use_common"): ["part_id,studyDay", "1,1"],
    }
    files |= {key: "\n".join(rows).encode() for key, rows in made_up.items()}
    return files | {name("sday").lower(): files[name("sday")]}


class Zenodo(ThreadingHTTPServer):
    """`faults[text]` lists what goes wrong with the next requests whose address holds `text`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.hits, self.files, self.requests = {}, {}, []
        self.faults = defaultdict(list)
        self.down = False
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def serve(self, hit, files):
        """Offer `files` under a recorded hit. Its tables' entries are made to describe them."""
        hit = copy.deepcopy(hit)
        entries = {n: e for n, e in hit["files"]["entries"].items() if not n.endswith(".csv")}
        for name, content in files.items():
            checksum = f"md5:{hashlib.md5(content).hexdigest()}"
            entries[name] = {"key": name, "size": len(content), "checksum": checksum}
            self.files[f"/api/records/{hit['id']}/files/{name}/content"] = content
        hit["files"]["entries"] = entries
        self.hits[hit["id"]] = hit
        return hit

    def deposit(self, number, files, concept=1, latest=True):
        """A record of our own, in the form of a recorded one."""
        (hit,) = recorded("doi_3874557")
        hit["id"] = str(number)
        hit["pids"]["doi"]["identifier"] = f"10.5281/zenodo.{number}"
        hit["parent"]["pids"]["doi"]["identifier"] = f"10.5281/zenodo.{concept}"
        hit["versions"]["is_latest"] = latest
        return self.serve(hit, files)

    def serve_reference_surveys(self):
        self.serve(recorded("doi_3874557")[0], contents(reference("surveys", "polymod")))
        for hit in recorded("conceptdoi_1095664"):
            latest = hit["versions"]["is_latest"]
            self.serve(hit, contents(reference("surveys", "peru")) if latest else {})
        self.deposit(3886638, zimbabwes_record(), concept=1127693)

    def search(self, query):
        field, _, doi = query["q"][0].partition(":")
        hits = [
            hit
            for hit in self.hits.values()
            if (hit if field == "doi" else hit["parent"])["pids"]["doi"]["identifier"] == doi[1:-1]
            and ("allversions" in query or hit["versions"]["is_latest"])
        ]
        size, page = int(query["size"][0]), int(query["page"][0])
        return {"hits": {"hits": hits[(page - 1) * size : page * size], "total": len(hits)}}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.requests.append((unquote(self.path), time.monotonic()))
        pending = [f for text, f in server.faults.items() if text in self.path and f]
        fault = pending[0].pop(0) if pending else None
        if server.down:
            return
        if not self.headers["User-Agent"].startswith("vaxflow/"):
            fault = 403  # Zenodo has blocked the default one of requests
        if address.path == "/api/records":
            wanted = self.headers["Accept"] == "application/vnd.inveniordm.v1+json"
            body = json.dumps(server.search(parse_qs(address.query)) if wanted else {}).encode()
        else:
            body = server.files.get(unquote(address.path))
        with suppress(ConnectionError):
            self._reply(body, fault)

    def _reply(self, body, fault):
        status = fault if isinstance(fault, int) else 404 if body is None else 200
        body = fault if isinstance(fault, bytes) else body or b""
        self.send_response(status)
        if status == 429:
            self.send_header("Retry-After", "1")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault in ("cut", "stall") else body)
        if fault == "stall":
            time.sleep(1)

    def log_message(self, *_):
        pass
