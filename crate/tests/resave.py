"""Loads each file with libFAUDES, prints its size, and saves it again in both of that library's flavours."""

import sys

import faudes

for path in sys.argv[1:]:
    system = faudes.System(path)
    print(system.Size(), system.TransRelSize())
    system.Write(f"{path}.tokens")
    system.XWrite(f"{path}.xml")
