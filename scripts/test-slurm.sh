#!/usr/bin/env bash
# Tests `matheur bench --slurm` against a real one-node Slurm. Run it as root after `npm run build`.
# It needs Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
# --clusters needs an accounting database, so test/experiments/slurm tests it against stand-ins for sbatch and squeue.
set -euo pipefail

# In namespaces of its own, the cluster can reach nothing outside, and its daemons end with the script.
if [ "${1-}" != --inside ]; then
  exec unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" --inside
fi

package=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
  echo "FAILED: $1" >&2
  tail -n 15 "$work"/*.log campaigns/*/slurm/*.out >&2 || true
  exit 1
}

start_cluster() {
  hostname localhost
  ip link set lo up
  # Slurm resolves 127.0.0.1 only on a machine that also has an address other than the loopback.
  ip link add near type veth peer name far
  ip address add 192.0.2.1/24 dev near
  ip link set near up
  ip link set far up

  export SLURM_CONF="$work/slurm.conf"
  mkdir "$work/state" "$work/spool"
  cat > "$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
  mungekey --create --keyfile "$work/munge.key"
  munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --log-file "$work/munged.log" --seed-file "$work/munged.seed"
  slurmctld
  slurmd
  for _ in $(seq 60); do
    [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ] && return
    sleep 1
  done
  fail "the node did not come up"
}

matheur() { node "$package/dist/cli/main.js" "$@"; }

# holds <claim> <JavaScript on the JSON value `it`>, with the value on standard input
holds() {
  node -e "const it = JSON.parse(require('fs').readFileSync(0, 'utf8')); process.exit(($2) ? 0 : 1)" || fail "$1"
  echo "ok: $1"
}

start_cluster

# Every name is one that a shell or Slurm would like to expand.
mkdir "$work/it's 100%j \$HOME"
cd "$work/it's 100%j \$HOME"
plan='$(touch expanded) plan.yaml'
matheur generate cpmp -n 12 -p 3 --quiet --out '`touch expanded`.txt'
echo "12 3" > truncated.txt
cat > "$plan" <<'PLAN'
problem: cpmp
timeLimit: 60
seeds: [1, 2]
instances: ["*.txt"]
methods: [mip]
slurm: { tasks: 3, options: [--partition=main] }
PLAN

scontrol update PartitionName=main State=DOWN
matheur bench "$plan" --slurm --json | holds "four runs are submitted as three tasks" 'it.runs === 4 && it.tasks === 3'
{ matheur bench "$plan" --slurm --json 2>/dev/null || true; } |
  holds "a second array is refused while the first is queued" 'it.exitCode === 2 && /still at work/.test(it.error)'

scancel "$(cat campaigns/*/slurm/job-id)_2"
scontrol update PartitionName=main State=UP
{ matheur bench "$plan" --wait --json 2>/dev/null || true; } |
  holds "the shards merge, and the cancelled task's run is missing" 'it.planned === 4 && it.finished === 3'

matheur bench "$plan" --slurm --json | holds "only that run is submitted again" 'it.runs === 1 && it.tasks === 1'
matheur bench "$plan" --wait --json 2>/dev/null > slurm.json
holds "a refused file is a failed row" 'it.runs.map((run) => run.status).sort().join() === "failed,failed,optimal,optimal"' < slurm.json
cat campaigns/*/runs-*.jsonl | wc -l | holds "no run was made twice" 'it === 4'

matheur bench "$plan" --folder local --json 2>/dev/null > local.json
echo "[$(cat slurm.json), $(cat local.json)]" |
  holds "the results are those of a local campaign" 'new Set(it.map(({ runs }) => runs.map((run) => [run.id, run.objective]).join())).size === 1'
find "$work" -name expanded | wc -l | holds "no name was expanded" 'it === 0'

# Without a time limit in the plan, a task asks for what the problem's default limits add up to.
grep -v timeLimit "$plan" > default.yaml
scontrol update PartitionName=main State=DOWN
matheur bench default.yaml --slurm --quiet > /dev/null
squeue --noheader --format='"%l"' | holds "a plan without a time limit gets a wall time" '/^\d+:00$/.test(it)'
