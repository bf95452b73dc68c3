"""The `srgm-dashboard` command. Dash and the store are imported only once they are needed."""

import argparse
import logging
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

from dashboard import config
from srgm_core import InputError
from srgm_core.cli import print_text

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8050  # Dash's default.
_HIGHEST_PORT = 65535
_THREADS = 8  # A browser sends up to six requests at once.
_FAILED = 2  # What argparse exits with on bad arguments.
_INTERRUPTED = 130  # What a shell reports after Ctrl+C.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with `arguments`, or the process's own, and return its exit code."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    try:
        options = _parser().parse_args(arguments)
        return options.run(options) or 0
    except (InputError, config.SetupError, OSError) as error:
        print(f"srgm-dashboard: {error}", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    finally:
        print_text("", end="")  # Flushes what argparse printed for --help.


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="srgm-dashboard",
        description="Open the release-readiness dashboard, for this machine only.",
        epilog=f"Projects are kept in {config.home()}. Set SRGM_HOME to keep them elsewhere.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--port", type=_port, metavar="N", help=f"default: {_USUAL_PORT}, or any free port"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(metavar="[COMMAND]")

    def command(name: str, about: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=about, description=about, allow_abbrev=False)

    _report_arguments(
        command("report", "write a release report, as one HTML file that opens offline")
    )
    _update_arguments(command("update", "bring a project up to date, from a file or its tracker"))
    return parser


def _report_arguments(report: argparse.ArgumentParser) -> None:
    report.add_argument(
        "project",
        nargs="?",
        metavar="PROJECT",
        help="a saved project's name or id, an exported project, or a file of defects",
    )
    report.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: NAME-report.html, here"
    )
    report.set_defaults(run=_report)


def _update_arguments(update: argparse.ArgumentParser) -> None:
    update.add_argument(
        "project", nargs="?", metavar="PROJECT", help="a project's name or id, or a product's name"
    )
    update.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="the defect data; - for standard input; default: fetch from the project's tracker",
    )
    update.add_argument("--create", action="store_true", help="start the project if it is new")
    update.add_argument(
        "--connect",
        nargs=2,
        metavar=("TRACKER", "QUERY"),
        help="fetch from here, now and from now on: jira and a query, or github and owner/name",
    )
    update.add_argument("--all", action="store_true", help="refresh every connected project")
    update.add_argument(
        "--allow-fewer", action="store_true", help="save even if many saved defects are missing"
    )
    update.set_defaults(run=_update)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > _HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"{text} is not a port. Give one up to {_HIGHEST_PORT}.")
    return int(text)


def _serve(options: argparse.Namespace) -> None:
    import waitress

    from dashboard.app import create_app
    from dashboard.serving import LARGEST_REQUEST

    app = create_app(local=True)
    with _listen(options.port) as listener:
        server = waitress.create_server(
            app.server, sockets=[listener], threads=_THREADS, max_request_body_size=LARGEST_REQUEST
        )
        # Waitress warns whenever a request waits its turn, which a dragged slider makes usual.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}{config.base_path()}"
        print_text(f"The dashboard is at {address} (Ctrl+C stops it)")
        if not options.no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()


def _report(options: argparse.Namespace) -> None:
    from dashboard.report import command

    print_text(str(command.write(options.project, options.output)))


def _update(options: argparse.Namespace) -> int:
    from dashboard import update_command

    if options.all:
        if options.project or options.create or options.connect:
            raise InputError("--all takes no PROJECT, FILE, --create or --connect.")
        return 0 if update_command.update_all(allow_fewer=options.allow_fewer) else _FAILED
    if not options.project:
        raise InputError("Name the PROJECT to update, or give --all.")
    if options.file and options.connect:
        raise InputError("Give either FILE or --connect, not both.")
    update_command.update_one(
        options.project,
        options.file,
        options.connect and tuple(options.connect),
        create=options.create,
        allow_fewer=options.allow_fewer,
    )
    return 0


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        reason = os.strerror(error.errno or 0)
        raise config.SetupError(f"Port {port}: {reason}. Choose another with --port.") from None
