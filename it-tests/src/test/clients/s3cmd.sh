cat >"$WORK/s3cfg" <<CONF
[default]
host_base = ${URL#*://}
host_bucket = ${URL#*://}
use_https = $([ "${URL%%:*}" = https ] && echo True || echo False)
ca_certs_file = $CA
access_key = $AWS_ACCESS_KEY_ID
secret_key = $AWS_SECRET_ACCESS_KEY
CONF
export S3CMD_CONFIG="$WORK/s3cfg"
s3cmd --quiet sync "$SOURCE/" "s3://$BUCKET/team/a/"
s3cmd ls "s3://$BUCKET/"
s3cmd --quiet sync "s3://$BUCKET/team/a/" "$BACK/"
s3cmd --quiet del --recursive "s3://$BUCKET/team/a/"
