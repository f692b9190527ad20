# Target: the published value wherever HiGHS itself reaches it, and on the files that HiGHS cannot read.
title: Public LP, MIP, QP and MIQP files
problem: model
timeLimit: 60
instances:
  - set: miplib3
  - set: netlib
  - set: maros-meszaros
  - set: miqp
  - set: format-samples
