package dev.rolegate.gateway.manage;

import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.state.audit.EventOrigin;

/** A caller, and where their request came from. */
public record Requester(Caller caller, EventOrigin origin) {}
