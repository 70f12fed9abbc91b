#!/usr/bin/env bash
# Installs Debian's PostgreSQL for the tests, unless there is one. They start servers of their own.
set -euo pipefail

if compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || command -v initdb >/dev/null; then exit 0; fi
if ((EUID)) || ! command -v apt-get >/dev/null; then
  echo 'The team tests need PostgreSQL 13 or later, with initdb on the PATH. On Debian: apt-get install postgresql' >&2
  exit 1
fi
export DEBIAN_FRONTEND=noninteractive
apt-get update -qq
apt-get install -y -qq --no-install-recommends postgresql-common openssl >/dev/null
# The package would otherwise create and start a server on the usual port.
SETTING=/etc/postgresql-common/createcluster.d/backstory-tests.conf
mkdir -p "$(dirname "$SETTING")"
echo 'create_main_cluster = false' >"$SETTING"
trap 'rm "$SETTING"' EXIT
apt-get install -y -qq --no-install-recommends postgresql >/dev/null
