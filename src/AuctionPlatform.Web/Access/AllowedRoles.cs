using Microsoft.AspNetCore.Authorization;

namespace AuctionPlatform.Web.Access;

/// <summary>The policy of a route or a page: a caller within its rate, and of one of these roles.</summary>
internal sealed class AllowedRoles(params Role[] roles)
    : AuthorizationHandler<AllowedRoles, HttpContext>,
        IAuthorizationRequirement
{
    public static AllowedRoles Operators { get; } = new(Role.Operator);

    public static AllowedRoles Staff { get; } = new(Role.Operator, Role.Auditor);

    public static AllowedRoles Bidders { get; } = new(Role.Bidder);

    public static AllowedRoles Trustees { get; } = new(Role.Trustee);

    public static AllowedRoles StaffAndTrustees { get; } = new(Role.Operator, Role.Auditor, Role.Trustee);

    /// <summary>Every role but the trustee's, which is allowed only where it is named.</summary>
    public static AllowedRoles People { get; } = new(Role.Operator, Role.Bidder, Role.Auditor);

    public static AllowedRoles EveryRole { get; } = new(Role.Operator, Role.Auditor, Role.Bidder, Role.Trustee);

    public Role[] Roles => roles;

    /// <summary>Who may replace the key of an account of this role.</summary>
    public static AllowedRoles KeyChangersOf(Role role) => role == Role.Auditor ? Staff : ChangersOf(role);

    /// <summary>Who may change its address.</summary>
    public static AllowedRoles ChangersOf(Role role) =>
        role == Role.Bidder ? new(Role.Operator, Role.Bidder) : Operators;

    protected override Task HandleRequirementAsync(
        AuthorizationHandlerContext context,
        AllowedRoles requirement,
        HttpContext resource
    )
    {
        if (resource.Features.Get<Caller>() is not { } caller)
        {
            var sentNoKey = resource.Features.Get<Refusal>() is null;
            if (sentNoKey && AdmitsKeyless.IsFor(resource))
            {
                context.Succeed(requirement);
            }

            return Task.CompletedTask;
        }

        if ((caller.Spend() ?? Refuse(caller, resource)) is { } refusal)
        {
            resource.Features.Set(refusal);
            return Task.CompletedTask;
        }

        context.Succeed(requirement);
        return Task.CompletedTask;
    }

    private Refusal? Refuse(Caller caller, HttpContext request)
    {
        if (caller.IsServing && request.GetEndpoint()?.Metadata.GetMetadata<AdmitsServing>() is null)
        {
            return AdmitsServing.Elsewhere;
        }

        if (roles.Contains(caller.Role))
        {
            return null;
        }

        var nouns = Array.ConvertAll(roles, Account.Noun);
        var either = nouns is [var only] ? only : $"{string.Join(", ", nouns[..^1])} or {nouns[^1]}";
        return ErrorCodes.WrongRole.Refuse(
            $"This needs the key of the {either} role, and yours has the {Account.Noun(caller.Role)} role."
        );
    }
}
