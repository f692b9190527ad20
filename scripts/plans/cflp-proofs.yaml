# Target: auto proves every optimum in 10 s.
title: Holmberg's and OR-Library's instances
problem: cflp
timeLimit: 10
threads: 2
instances:
  - set: sscflp-holmberg
    options: { format: holmberg }
  - set: sscflp-orlib
    options: { format: holmberg }
methods: [auto]
