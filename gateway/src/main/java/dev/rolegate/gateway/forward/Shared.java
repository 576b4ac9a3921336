package dev.rolegate.gateway.forward;

import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.store.ChecksumSupport;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.s3.answer.UploadIds;
import java.net.URI;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the event loops have in common.
 *
 * @param spoolFolder holds bodies of unknown length until they end
 * @param publicUrl the gateway as clients reach it, if that is configured
 */
public record Shared(
    Supplier<World> world,
    ChecksumSupport checksums,
    SubresourceSupport subresources,
    UploadIds uploadIds,
    Path spoolFolder,
    Budget spoolBudget,
    @Nullable URI publicUrl) {}
