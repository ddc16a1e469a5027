"""The background work behind the preview of a history. It knows nothing of Qt."""

from dataclasses import dataclass, field
from pathlib import Path

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.counting import Crop, count_content, history_from_count
from pdldr_core.io.histories.model import Channel, Content, HistoryOptions
from pdldr_core.io.histories.recording import Recording, checksum, open_recording, read_channel
from pdldr_core.loading.overview import Overview
from pdldr_core.loading.signal import Signal
from pdldr_core.study.histories import History


@dataclass(frozen=True)
class Request:
    """What the user has chosen. `channel` is its place in the file's list; None until one of several is picked."""

    options: HistoryOptions = field(default_factory=HistoryOptions)
    channel: int | None = None
    gate: float = 0.0
    crop: Crop | None = None


@dataclass(eq=False)
class Preview:
    """Filled as far as the file and the request allow. `refusal` says why it ends where it does."""

    request: Request
    recording: Recording | None = None
    channel: Channel | None = None
    content: Content | None = None
    overview: Overview | None = None
    sha256: str = ""
    history: History | None = None
    refusal: InputError | None = None


def preview_history(path: Path, request: Request, earlier: Preview | None, monitor: Monitor) -> Preview:
    """Read and count. What the `earlier` preview has read serves again, so that a new crop or gate is quick."""
    preview = Preview(request)
    if earlier and earlier.request.options == request.options:
        preview.recording, preview.sha256 = earlier.recording, earlier.sha256
    try:
        preview.recording = recording = preview.recording or open_recording(path, request.options, monitor.quiet())
        index = 0 if len(recording.channels) == 1 else request.channel
        if index is None or index >= len(recording.channels):
            return preview
        preview.channel = channel = recording.channels[index]
        if earlier and earlier.channel is channel and earlier.content:
            preview.content, preview.overview = earlier.content, earlier.overview
        else:
            preview.content = read_channel(channel, monitor.part(0, 0.6))
            if isinstance(preview.content.data, Signal):
                preview.overview = Overview(preview.content.data, monitor)
        preview.sha256 = preview.sha256 or checksum(path, monitor.part(0.6, 0.7))
        crop = request.crop if preview.overview else None
        count = count_content(
            preview.content, channel, repeat=True, gate=request.gate, crop=crop, monitor=monitor.part(0.7, 0.85)
        )
        preview.history = history_from_count(count, path, preview.sha256, monitor.part(0.85, 1))
    except InputError as error:
        # Its traceback would keep the arrays of every step alive.
        preview.refusal = error.with_traceback(None)
    return preview
