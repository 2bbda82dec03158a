#!/bin/bash
# Debian's Grid Engine on one node, with its files in the folder $1. See start_slurm.sh.
set -eu
cd "$1"
PATH=$PATH:/usr/sbin:/sbin
share=/usr/share/gridengine

ip link set lo up
ip address add 127.0.0.2/8 dev lo
# The daemons insist that the host's name and address lead to each other.
hostname node
printf '127.0.0.1 localhost\n127.0.0.2 node\n' >hosts
mount --bind hosts /etc/hosts
mkdir -p common spool/{spooldb,qmaster,execd}
mount --bind common /var/lib/gridengine/default/common
mount --bind spool /var/spool/gridengine
mount -t tmpfs tmpfs /run
mkdir /run/gridengine

export SGE_ROOT=/var/lib/gridengine SGE_CELL=default
sed 's/sgeadmin/none/' $share/default-bootstrap >common/bootstrap
echo node >common/act_qmaster
echo node localhost >common/host_aliases
sed -E 's/^(min_[ug]id) .*/\1 0/; s|^mailer .*|mailer /bin/true|; s/00:00:40/00:00:02/' \
    $share/default-configuration >configuration
mount --bind configuration $share/default-configuration
$share/scripts/init_cluster $SGE_ROOT $SGE_CELL /var/spool/gridengine/spooldb root

# SGE_ND keeps a daemon in the foreground.
SGE_ND=1 sge_qmaster </dev/null &
until qconf -sh >/dev/null 2>&1; do kill -0 $! && sleep 0.2 || exit; done
qconf -as node
qconf -ssconf | sed -E 's/^(schedule_interval) .*/\1 0:0:1/' >scheduler
qconf -Msconf scheduler
for queue in usual chosen; do
    qconf -sq | sed -E "s/^qname .*/qname $queue/; s/^hostlist .*/hostlist node/; s/^slots .*/slots 4/
        s/^(load_thresholds|pe_list) .*/\1 NONE/" >queue
    qconf -Aq queue
done
SGE_ND=1 sge_execd </dev/null &
touch started
read -r || true
