# Sends one design, the first `count` links, and fails if it is asked for none.
read -r problem
count=$(echo "$problem" | sed 's/.*"count":\([0-9]*\).*/\1/')
[ "$count" -gt 0 ] || exit 3
echo "{\"links\": [$(seq -s , 0 $((count - 1)))]}"
read -r _
