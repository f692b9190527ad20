# Gnägi, Rihm, Zimmermann and Trautmann (2019) give each model 300 s, and find that theirs win only on long durations.
title: Formulations on short and long durations
problem: mrcpsp
timeLimit: 30
instances:
  - psplib/j20.mm/*.mm
  - { files: psplib/j20.mm/*.mm, options: { stretch: 25 } }
methods:
  - { method: mip, formulation: [mctab, mctab-extended, mctabo, mctabo-extended, time-indexed] }
