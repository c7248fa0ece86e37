"""The dashboard's files, Plotly, and the sign-in page."""

import re
from pathlib import Path

from fastapi import APIRouter, Request
from starlette.responses import HTMLResponse, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from hedgewatt_api.context import AppContext
from hedgewatt_api.guards.headers import content_policy

_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the dashboard inside the package; a checkout has it at the top.
_FRONTEND = _PACKAGE / "frontend" if (_PACKAGE / "frontend").is_dir() else _PACKAGE.parents[1] / "frontend"
# A browser may keep these files but must ask whether they changed, so an upgrade shows at once.
_REVALIDATE = {"Cache-Control": "private, no-cache"}


class _DashboardFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_REVALIDATE)
        return response


dashboard_files = _DashboardFiles(directory=_FRONTEND)
router = APIRouter(include_in_schema=False)


@router.api_route("/", methods=["GET", "HEAD"])
async def dashboard(request: Request) -> Response:
    return await dashboard_files.get_response("index.html", request.scope)


@router.api_route("/vendor/plotly.min.js", methods=["GET", "HEAD"])
def plotly_script(request: Request, context: AppContext) -> Response:
    script = context.plotly
    headers = _REVALIDATE | {"ETag": f"W/{script.etag}", "Vary": "Accept-Encoding"}
    if script.etag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(script.gzipped, 200, headers | {"Content-Encoding": "gzip"}, "text/javascript")
    return Response(script.plain, 200, headers, "text/javascript")


@router.get("/sign-in")
def sign_in_page() -> Response:
    """Self-contained, because every other file needs sign-in. Its policy names its script and style."""
    page = (_PACKAGE / "sign_in.html").read_text(encoding="utf-8")
    inline = dict(re.findall(r"<(script|style)>(.*?)</\1>", page, re.DOTALL))
    policy = content_policy(inline_scripts=[inline["script"]], inline_styles=[inline["style"]])
    return HTMLResponse(page, headers={"Content-Security-Policy": policy})
