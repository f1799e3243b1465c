using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Accounts;
using AuctionPlatform.Web.Access;

namespace AuctionPlatform.Web.Accounts;

/// <summary>An invitation that can be redeemed, and the account that it is for.</summary>
internal sealed record OpenInvitation(Role Role, AccountView Account, bool HadKey);

/// <summary>
/// Replaces keys and redeems invitations. Every key made here is random, so no repeat can show it again.
/// </summary>
internal sealed class KeyService(AccountWriter writer, AccountNames names, NodeSettings settings, Clock clock)
{
    private static readonly Refusal OnlyOperatorsInvite = ErrorCodes.WrongRole.Refuse(
        "Only an operator invites. To replace your own key, leave 'invite' out."
    );

    public async Task<Result<AccountView>> ReplaceAsync(Caller caller, Role role, string id, KeyReplacement request)
    {
        if (AccountWriter.RefuseCaller(caller, role, id) is { } refusal)
        {
            return refusal;
        }

        if (request.Invite && caller.Role != Role.Operator)
        {
            return OnlyOperatorsInvite;
        }

        var account = await writer.FindAsync(role, id);
        if (account.Refused)
        {
            return account.Refusal;
        }

        var kind = Handover.KindOf(request.Invite, canMail: settings.Mail is not null && account.Value.HasEmail);
        var handover = new Handover(kind, role, id, Keys.RandomSecret());
        AccountEntry change = handover.Invitation is { } invitation
            ? new Invited(clock.Now, invitation)
            : new KeyRotated(clock.Now, handover.KeyHash);
        var secrets = handover.TextToMail is { } text ? new AccountSecrets(Invitation: text) : null;
        return (await writer.ChangeAsync(caller, role, id, change, secrets)).Map(handover.ShowIn);
    }

    /// <summary>Judges an invitation or its link, and changes nothing.</summary>
    public async Task<Result<OpenInvitation>> InspectAsync(string text)
    {
        var invitation = InvitationLinks.InvitationIn(text);
        if (Keys.OwnerOfInvitation(invitation) is not var (role, id) || !await names.ExistsAsync(role, id))
        {
            return AccountRules.UnknownInvitation;
        }

        var file = await writer.ReadAsync(role, id);
        if (file.Refused)
        {
            // So that a made-up invitation does not tell which accounts exist.
            return file.Refusal.Kind == RefusalKind.Unavailable ? file.Refusal : AccountRules.UnknownInvitation;
        }

        var (account, _, history) = file.Value;
        if (AccountRules.RefuseInvitation(history, Keys.Hash(invitation), clock.Now) is { } refusal)
        {
            return refusal;
        }

        return new OpenInvitation(role, AccountWriter.View(id, account), HadKey: account.KeySince is not null);
    }

    public async Task<Result<RedeemedKey>> RedeemAsync(string text)
    {
        var open = await InspectAsync(text);
        if (open.Refused)
        {
            return open.Refusal;
        }

        var (role, id) = (open.Value.Role, open.Value.Account.Id);
        var key = Keys.Make(role, id, Keys.RandomSecret());
        var redeemed = new Redeemed(clock.Now, Keys.Hash(InvitationLinks.InvitationIn(text)), Keys.Hash(key));
        return (await writer.RedeemAsync(role, id, redeemed)).Map(_ => new RedeemedKey(id, role, key));
    }
}
