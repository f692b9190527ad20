# Target: auto reaches the listed value on 95% of the files in 10 s.
title: Díaz and Fernández's instances
problem: cflp
timeLimit: 10
threads: 2
instances:
  - set: sscflp-diaz
    options: { format: diaz }
methods: [auto]
