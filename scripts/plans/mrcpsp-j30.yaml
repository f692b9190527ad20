title: PSPLIB J30
problem: mrcpsp
timeLimit: 30
instances:
  - set: psplib/j30.mm
methods: [auto]
