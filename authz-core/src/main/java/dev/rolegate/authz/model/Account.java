package dev.rolegate.authz.model;

/** Someone who holds keys and joins groups. */
public sealed interface Account extends Entity, Resource permits User, ServiceAccount {
  @Override
  Id id();

  /** A blocked account keeps its keys and groups, and may do nothing. */
  boolean blocked();
}
