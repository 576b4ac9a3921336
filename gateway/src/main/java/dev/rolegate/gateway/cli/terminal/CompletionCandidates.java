package dev.rolegate.gateway.cli.terminal;

import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.s3.operation.OperationType;
import java.util.Iterator;
import java.util.stream.Stream;

/** The words that a shell can complete without asking the gateway. */
public final class CompletionCandidates {
  private CompletionCandidates() {}

  public static final class Roles implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(Role.values()).map(Role::id).iterator();
    }
  }

  public static final class Permissions implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(Permission.values()).map(Permission::id).iterator();
    }
  }

  public static final class Operations implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(OperationType.values()).map(OperationType::s3Name).iterator();
    }
  }
}
