"""Keeps generated requests from making the server call out, and lets them reach what is stored."""

import json
import os

import schemathesis

SINK = os.environ["SINK_URL"]
# Values that only the server can make, by the method and the example that stands for each.
STAND_INS = json.loads(os.environ["STAND_INS"])


@schemathesis.hook
def before_call(ctx, case, kwargs):
    """Runs last before each request of every phase."""
    for part in (case.query, case.body, kwargs.get("params")):
        if isinstance(part, dict):
            for name in ("callback", "webhook_url"):
                if name in part:
                    part[name] = SINK
    # A source with credentials would else fetch from its vendor, or from a made-up host.
    if isinstance(case.body, dict) and case.body.keys() & {"base_url", "client_id", "client_token", "api_key"}:
        case.body["base_url"] = SINK
    for name, value in list((case.path_parameters or {}).items()):
        if stand_in := STAND_INS.get(f"{case.method.upper()} {value}"):
            case.path_parameters[name] = stand_in
