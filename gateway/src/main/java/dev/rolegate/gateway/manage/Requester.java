package dev.rolegate.gateway.manage;

import dev.rolegate.gateway.audit.Origin;
import dev.rolegate.gateway.identity.Caller;

/** A caller, and the way that their request came. */
public record Requester(Caller caller, Origin origin) {}
