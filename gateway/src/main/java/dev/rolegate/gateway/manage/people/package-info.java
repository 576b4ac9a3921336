/**
 * People who sign in through an identity provider. {@link People} turns a token into a user, and
 * {@link ProviderActions} is what admins set up for that.
 */
@NullMarked
package dev.rolegate.gateway.manage.people;

import org.jspecify.annotations.NullMarked;
