# Target: the optimum on 90% of the files.
title: PSPLIB J20
problem: mrcpsp
timeLimit: 30
instances:
  - set: psplib/j20.mm
methods: [auto]
