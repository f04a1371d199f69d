#!/usr/bin/env bash
# Writes the two databases of a release, and what the release printed from them.
# Usage: make.sh FOLDER_OF_THE_RELEASE BINARY_OF_THE_RELEASE URL_OF_AN_EMPTY_POSTGRES_DATABASE
#
# Each line of these files in the folder holds arguments for the binary.
#   studies.txt  The studies that it runs. Line N becomes sweep N.
#   served.txt   Commands that it then gives to a coordinator with no worker. This file is optional.
#   shown.txt    What it prints beside the rows of each study, the tables and the views.
set -euo pipefail
takeover=$(realpath "$2")
postgres=$3
cd "$1"
export TAKEOVER_SIMD=portable
unset TAKEOVER_SERVER

serve() (
    log=$(mktemp)
    "$takeover" serve --db "$1" --listen 127.0.0.1:0 2>"$log" &
    trap 'kill $!; wait; rm "$log"' EXIT
    until address=$(grep -o 'listening on [^ ]*' "$log" | grep -o '127\.0\.0\.1:[0-9]*'); do
        kill -0 $!
        sleep 0.1
    done
    TAKEOVER_SERVER=$address xargs -L 1 "$takeover" <served.txt
)

rm -f takeover.sqlite
for database in takeover.sqlite "$postgres"; do
    xargs -L 1 "$takeover" run --db "$database" --threads 1 <studies.txt
    [[ ! -e served.txt ]] || serve "$database"
done >/dev/null
# Lines that start with a backslash are for psql alone.
pg_dump --inserts --no-owner --no-privileges "$postgres" | grep -v -e '^[\]' -e '^--' -e '^$' >postgres.sql

commands() {
    for sweep in $(seq "$(wc -l <studies.txt)"); do
        echo "results $sweep"
        echo "results $sweep --jobs"
    done
    cat shown.txt
    printf 'table %s\n' rs thresholds algorithms
}
# With the variable, the command that a table shows for a missing cell names no database.
commands | while read -r -a command; do
    echo "\$ takeover ${command[*]}"
    TAKEOVER_DB=takeover.sqlite "$takeover" "${command[@]}" --format json
done >printed.txt
for view in $(sqlite3 takeover.sqlite "SELECT name FROM sqlite_master WHERE type = 'view'"); do
    rows=$(sqlite3 -json takeover.sqlite "SELECT * FROM $view")
    [[ -z $rows ]] || printf '$ SELECT * FROM %s\n%s\n' "$view" "$rows"
done >>printed.txt
