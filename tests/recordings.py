"""Made-up recordings, written as loggers and rigs write them."""

import numpy as np


def write_rpc(path, channels, step=0.01, per_group=8, per_frame=4, order="<", stored="i2", scale=0.5, **extra):
    """`channels` maps each name to its stored values, whose number is a multiple of `per_frame`."""
    points = len(next(iter(channels.values())))
    header = {
        "FORMAT": "BINARY_IEEE_LITTLE_END" if order == "<" else "BINARY_IEEE_BIG_END",
        "NUM_HEADER_BLOCKS": 10,
        "NUM_PARAMS": 0,
        "DATA_TYPE": "SHORT_INTEGER" if stored == "i2" else "FLOATING_POINT",
        "DELTA_T": step,
        "CHANNELS": len(channels),
        "PTS_PER_FRAME": per_frame,
        "PTS_PER_GROUP": per_group,
        "FRAMES": points // per_frame,
    }
    for number, name in enumerate(channels, 1):
        header |= {f"DESC.CHAN_{number}": name, f"UNITS.CHAN_{number}": "kN", f"SCALE.CHAN_{number}": scale}
    records = (key.ljust(32, "\0") + str(value).ljust(96, "\0") for key, value in (header | extra).items())
    padded = np.pad(np.array(list(channels.values())), ((0, 0), (0, -points % per_group)))
    groups = padded.reshape(len(channels), -1, per_group).swapaxes(0, 1)
    path.write_bytes("".join(records).encode().ljust(5120, b"\0") + groups.astype(order + stored).tobytes())
    return path


def road(points=4000, seed=1):
    """A smooth random signal with a deviation of about 1."""
    noise = np.random.default_rng(seed).normal(size=points + 11)
    return (np.convolve(noise, np.hanning(12), "valid") / 2).round(4)


def write_log(path, points=4000, channels=("Force (kN)", "Strain (µm/m)")):
    """A text file with a time at 100 Hz, and a signal for each of the `channels`."""
    columns = [np.arange(points) / 100, *(road(points, seed) for seed in range(1, len(channels) + 1))]
    header = ",".join(["Time (s)", *channels])
    np.savetxt(path, np.column_stack(columns), fmt="%.6g", delimiter=",", header=header, comments="", encoding="utf-8")
    return path
