package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.s3.answer.UploadIds;
import java.nio.file.Path;
import java.util.function.Supplier;

/**
 * The resources that all event loops share.
 *
 * @param spoolFolder holds bodies of unknown length until they end
 * @param listingBudget bounds the memory of all narrowed listings together
 * @param smallBodyBudget bounds the uploads that are buffered in memory; further ones are streamed
 */
public record ForwardingResources(
    Supplier<World> world,
    Stores stores,
    UploadIds uploadIds,
    Path spoolFolder,
    ByteBudget spoolBudget,
    ByteBudget listingBudget,
    ByteBudget smallBodyBudget) {}
