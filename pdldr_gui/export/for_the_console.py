"""The helper process behind `pdldr run --export`; pdldr_core/cli/exporting.py is its other end."""

import json
import os
import pickle
import sys
import threading

from pdldr_core.common.errors import InputError
from pdldr_core.common.processes import take_pipes
from pdldr_core.common.short_process import tune_for_one_command
from pdldr_gui.export.bundle import export_request


def serve() -> int:
    """Carry out one request, and answer it."""
    tune_for_one_command()
    requests, replies = take_pipes()
    try:
        request = pickle.load(requests)
    except (EOFError, pickle.UnpicklingError):
        return 1
    threading.Thread(target=_end_with_the_command, args=[os.dup(requests.fileno())], daemon=True).start()
    try:
        answer = {"remark": export_request(request)}
    except InputError as error:
        answer = {"error": str(error)}
    with replies:
        replies.write(json.dumps(answer).encode())
    return 0


def _end_with_the_command(pipe: int) -> None:
    """The pipe closes if the command is killed. Its export must not go on unseen, and the folder's guard clears up."""
    try:
        os.read(pipe, 1)
    finally:
        os._exit(1)


if __name__ == "__main__":
    sys.exit(serve())
