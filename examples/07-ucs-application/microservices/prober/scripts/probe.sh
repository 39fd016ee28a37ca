IFS=,
for target in $TARGETS; do
  nc -z -w 3 "${target%:*}" "${target##*:}" ||
    wget -q -O /dev/null --post-data "text=$target does not answer" "$(cat "$WEBHOOK_FILE")"
done
