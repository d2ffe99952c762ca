#!/usr/bin/env python3
"""Runs taskload against ./agenthub and a throwaway PostgreSQL. Arguments are passed on."""

import os
import subprocess
import sys

sys.dont_write_bytecode = True
from servers import postgres  # noqa: E402

with postgres() as url:
    command: list[str] = ["go", "run", ".", "-hub", os.path.abspath("agenthub"), "-postgres", url, *sys.argv[1:]]
    sys.exit(subprocess.call(command, cwd=os.path.join(os.path.dirname(os.path.abspath(__file__)), "taskload")))
