package dev.rolegate.gateway.api;

import dev.rolegate.gateway.auditing.AuditActs;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.bucket.Purger;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.session.Sessions;
import dev.rolegate.gateway.state.KeyUses;
import dev.rolegate.gateway.state.NameHistory;
import dev.rolegate.gateway.transfer.TransferActs;
import dev.rolegate.gateway.wire.Loops;

/**
 * What the routes act through.
 *
 * @param s3Url the S3 port, for the settings that go with a new key
 */
public record Services(
    Management management,
    AccessKeys keys,
    KeyUses keyUses,
    Buckets buckets,
    Purger purger,
    AuditActs audit,
    Sessions sessions,
    TransferActs transfers,
    String s3Url,
    String region,
    NameHistory names,
    Loops loops) {}
