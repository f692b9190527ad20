# Target: auto ends a mean of at most 0.02% above the listed values in 60 s.
title: The instances of Yang et al. and of Gadegaard et al.
problem: cflp
timeLimit: 60
threads: 2
instances:
  - set: sscflp-yang
    options: { format: holmberg }
  - set: sscflp-tb4
    options: { format: holmberg }
methods: [auto]
