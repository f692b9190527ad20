# Target: below the record on every file, with a bound, in under 2 GB.
title: Ten thousand to a hundred thousand points
problem: cpmp
timeLimit: 300
threads: 2
instances:
  - gb21/*.txt
