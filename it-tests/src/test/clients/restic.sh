export RESTIC_REPOSITORY="s3:$URL/$BUCKET/team/a" RESTIC_PASSWORD=throwaway RESTIC_CACHE_DIR="$WORK"
restic="restic --cacert $CA"
cd "$SOURCE"
$restic init
$restic backup .
$restic restore latest --target "$BACK"
$restic check --read-data
