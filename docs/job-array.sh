#!/usr/bin/env bash
# One run as a Slurm job array, with a chain and a project file for each task:
#
#   sbatch --array=1-4 job-array.sh NETWORK --seed 1 --sweeps 1000000
#   blocklab merge chain-*.blocklab
#   blocklab query summary chains
#
# What follows NETWORK goes to "blocklab run". With several models the runs are
# called chains-MODEL. Shortly before its time limit, or when it is preempted, a
# task saves its chain and requeues itself. After scancel it only saves.
#
#SBATCH --job-name=blocklab
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

readonly network=$1 chain=$SLURM_ARRAY_TASK_ID threads=${SLURM_CPUS_PER_TASK:-1}
shift
export BLOCKLAB_PROJECT=chain-$chain.blocklab

# USR1 warns of the time limit. TERM comes at preemption, and from scancel.
stopped_by=
trap 'stopped_by=${stopped_by:-USR1}' USR1
trap 'stopped_by=TERM' TERM

was_cancelled() {
	local job
	job=$(scontrol show job "${SLURM_ARRAY_JOB_ID}_$chain") || return 1
	[[ $job =~ JobState=(COMPLETING|CANCELLED) && ! $job =~ PreemptTime=[0-9]|Reason=TimeLimit ]]
}

requeue() {
	if [[ $stopped_by == TERM ]] && was_cancelled; then
		exit 143
	fi
	scontrol requeue "${SLURM_ARRAY_JOB_ID}_$chain"
	exit
}

refuse() {
	[[ -z $stopped_by ]] || requeue # the signal, not the folder, made a command fail
	echo "job-array.sh: $1; use a new folder, or remove chain-*" >&2
	exit 2
}

# Chains of different seeds are not one run, and do not merge.
[[ " $* " == *" --seed"[\ =]* ]] || {
	echo "job-array.sh: give every task the same --seed" >&2
	exit 2
}

# A folder's chains belong to one network and one list of flags.
readonly record=chain-$chain.flags given=$(printf '%q ' "$@")
if blocklab list --format csv 2>/dev/null | grep '^run,' >/dev/null; then
	[[ -f $record && $(<"$record") == "$given" ]] ||
		refuse "$BLOCKLAB_PROJECT holds a run that was started with other flags"
else
	echo "$given" >"$record"
fi
# The import reuses an equal network, and fails on another.
blocklab import "$network" --name network ||
	refuse "cannot import $network into $BLOCKLAB_PROJECT"

# Each model is a run of its own, so that a requeued task finds where it stopped.
models=() flags=()
while (($#)); do
	case $1 in
	--model) list=${2?--model needs a value} && shift ;;
	--model=*) list=${1#*=} ;;
	*) list= && flags+=("$1") ;;
	esac
	shift
	for model in $(tr 'A-Z,' 'a-z ' <<<"$list"); do models+=("$model"); done
done

# sample NAME FLAG... starts or resumes a run, and requeues the task if it is stopped.
sample() {
	local name=$1 status=0
	shift
	local begun=true
	blocklab show "$name" &>/dev/null || begun=false
	[[ -z $stopped_by ]] || requeue
	if $begun; then
		blocklab resume "$name" --threads "$threads" &
	else
		blocklab run network --name "$name" --chains 1 --first-chain "$chain" --threads "$threads" "$@" &
	fi
	local sampler=$!

	# The trap cuts the first wait short, while the sampler is still at work.
	[[ -n $stopped_by ]] || wait "$sampler" || status=$?
	if [[ -n $stopped_by ]]; then
		kill -TERM "$sampler" 2>/dev/null || true
		# A further signal cuts a wait short too.
		while
			status=0
			wait "$sampler" || status=$?
			kill -0 "$sampler" 2>/dev/null
		do :; done
	fi
	if ((status == 130 || status == 143)); then
		stopped_by=${stopped_by:-TERM}
		requeue
	fi
	((status == 0)) || exit "$status"
}

if ((${#models[@]} > 1)); then
	for model in "${models[@]}"; do
		sample "chains-$model" --model "$model" ${flags[@]+"${flags[@]}"}
	done
else
	sample chains ${models[@]+--model "${models[@]}"} ${flags[@]+"${flags[@]}"}
fi
