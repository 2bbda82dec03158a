#!/bin/bash
# A Slurm of one node, with its files in the folder $1. This is the first process of new network,
# mount and process namespaces, so every daemon and job ends with it: when its input closes.
set -eu
cd "$1"
PATH=$PATH:/usr/sbin:/sbin

ip link set lo up
# getaddrinfo gives no IPv4 address while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo
mkdir etc state
mount --bind etc /etc/slurm
mount -t tmpfs tmpfs /run
mkdir /run/munge

cat >etc/slurm.conf <<END
ClusterName=test
SlurmctldHost=$(uname -n | cut -d . -f 1)(127.0.0.1)
SlurmUser=root
StateSaveLocation=$PWD/state
SlurmdSpoolDir=/run/slurmd
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
MessageTimeout=60
MinJobAge=3600
ReturnToService=2
NodeName=node NodeHostname=$(uname -n | cut -d . -f 1) NodeAddr=127.0.0.1 CPUs=4 RealMemory=64000
PartitionName=usual Nodes=node Default=YES State=UP
PartitionName=chosen Nodes=node State=UP
END

mungekey --create --keyfile=/run/munge/key
munged --force --key-file=/run/munge/key --log-file="$PWD/munged.log" --seed-file=/run/munge/seed
slurmctld -D </dev/null &
slurmd -D -N node </dev/null &
touch started
read -r || true
