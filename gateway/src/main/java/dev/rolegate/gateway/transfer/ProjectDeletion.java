package dev.rolegate.gateway.transfer;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Ground;
import dev.rolegate.gateway.audit.Target;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Projects;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Transfers;

/** Deletes a project, and tells the audit log of the transfers that go with it. */
public record ProjectDeletion(Management management, Transfers transfers) {
  /** Blocks. */
  public Project perform(Requester requester, String name) {
    return management.transact(
        requester,
        (transaction, actor) -> {
          Decider before = new Decider(transaction.draft().snapshot(), actor.now());
          Project project = Projects.delete(transaction.draft(), actor, name);
          for (Transfer transfer : transfers.in(project.tenantId())) {
            if (transfer.projectId().equals(project.id())) {
              transaction.record(
                  Event.ofChange(
                      actor.now(),
                      "transfer.delete",
                      Author.holding(
                          actor.caller().key(),
                          before.world(),
                          project.tenantId(),
                          requester.origin()),
                      new Target(
                          project.tenantId(),
                          project.id(),
                          transfer.id(),
                          "transfer/" + transfer.name(),
                          null),
                      Ground.of(
                          before,
                          new Question(actor.account(), Permission.IAM_PROJECTS_DELETE, project)),
                      new Description(before.world(), transfer).toJson(),
                      null));
            }
          }
          return project;
        });
  }
}
