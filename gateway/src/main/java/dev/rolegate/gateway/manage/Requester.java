package dev.rolegate.gateway.manage;

import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.state.audit.EventOrigin;

/** A caller, and the way that their request came. */
public record Requester(Caller caller, EventOrigin origin) {}
