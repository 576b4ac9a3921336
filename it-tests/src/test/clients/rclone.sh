cat >"$WORK/rclone.conf" <<CONF
[gate]
type = s3
provider = Other
endpoint = $URL
access_key_id = $AWS_ACCESS_KEY_ID
secret_access_key = $AWS_SECRET_ACCESS_KEY
CONF
export RCLONE_CONFIG="$WORK/rclone.conf" RCLONE_CA_CERT="$CA"
rclone sync "$SOURCE" "gate:$BUCKET/team/a"
rclone lsf "gate:$BUCKET"
rclone check --quiet "$SOURCE" "gate:$BUCKET/team/a"
rclone move "gate:$BUCKET/team/a" "$BACK"
