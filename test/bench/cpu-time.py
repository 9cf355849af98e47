"""usage: cpu-time.py REPORT COMMAND [ARG...]

Writes the CPU seconds of a command and all its descendants to REPORT. GNU time would miss a
worker that the command does not wait for, so this process adopts orphans and waits for them.
"""
import ctypes
import os
import resource
import subprocess
import sys

PR_SET_CHILD_SUBREAPER = 36

if ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) != 0:
    sys.exit("cannot adopt orphans")
status = subprocess.call(sys.argv[2:])
try:
    while True:
        os.wait()
except ChildProcessError:
    pass
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
with open(sys.argv[1], "w") as report:
    report.write(str(usage.ru_utime + usage.ru_stime))
sys.exit(status)
