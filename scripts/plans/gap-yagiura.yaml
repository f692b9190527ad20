title: Yagiura, Ibaraki and Glover's instances, with up to 1,600 jobs
problem: gap
timeLimit: 30
instances:
  - set: gap/yagiura2004
methods: [auto]
