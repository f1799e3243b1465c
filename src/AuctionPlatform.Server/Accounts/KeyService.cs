namespace AuctionPlatform.Server.Accounts;

/// <summary>An invitation that can be redeemed, and the account that it is for.</summary>
internal sealed record OpenInvitation(Role Role, AccountView Account, bool HadKey);

/// <summary>
/// Replaces keys and redeems invitations. Every key made here is random, so no repeat can show it again.
/// </summary>
internal sealed class KeyService(AccountCalls calls, AccountNames names, NodeSettings settings, Clock clock)
{
    private static readonly Refusal OnlyOperatorsInvite = ErrorCodes.WrongRole.Refuse(
        "Only an operator invites. To replace your own key, leave 'invite' out."
    );

    private static readonly Refusal NeedsKeyFile = Refusal.BadInput(
        "This trustee has no key file yet, and the invitation is still good. Open its link in a browser to make one."
    );

    public async Task<Result<AccountView>> ReplaceAsync(
        Caller caller,
        Role role,
        string id,
        KeyReplacement request,
        DateTimeOffset? shownAt = null
    )
    {
        if (AccountCalls.RefuseKeyChange(caller, role, id) is { } refusal)
        {
            return refusal;
        }

        if (request.Invite && (caller.Role != Role.Operator || caller.Is(role, id)))
        {
            return OnlyOperatorsInvite;
        }

        var command = new ReplaceKey(request.Invite, Keys.RandomSecret(), CanMail: settings.Mail is not null)
        {
            ShownAt = shownAt,
        };
        return await calls.SendAsync(caller, role, id, command);
    }

    /// <summary>Each change that gave the account a key or an invitation, oldest first.</summary>
    public async Task<Result<ActivityItem[]>> ChangesAsync(Caller caller, Role role, string id)
    {
        if (!caller.IsStaff && !caller.Is(role, id))
        {
            return Account.Unknown(role, id);
        }

        var file = await calls.ReadAsync(role, id);
        return file.Map(found =>
            found
                .History.Where(ReplaceKey.GivesCredential)
                .Select(entry => AccountActivity.Of(role, id, entry))
                .ToArray()
        );
    }

    /// <summary>Judges an invitation or its link, and changes nothing.</summary>
    public async Task<Result<OpenInvitation>> InspectAsync(string text)
    {
        var invitation = InvitationLinks.InvitationIn(text);
        if (await OwnerOfAsync(invitation) is not var (role, id))
        {
            return AccountRules.UnknownInvitation;
        }

        var file = await calls.ReadAsync(role, id);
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

        if (file.Value.HasStrayInvitation)
        {
            return AccountRules.UnknownInvitation;
        }

        return new OpenInvitation(role, account.ViewAs(id), HadKey: account.KeySince is not null);
    }

    /// <param name="text">The invitation, or its link.</param>
    /// <param name="publicKey">What a trustee that has no public key yet must bring.</param>
    public async Task<Result<RedeemedKey>> RedeemAsync(string text, string? publicKey = null)
    {
        var invitation = InvitationLinks.InvitationIn(text);
        if (await OwnerOfAsync(invitation) is not var (role, id))
        {
            return AccountRules.UnknownInvitation;
        }

        var needsPublicKey = role == Role.Trustee && (await InspectAsync(text)).Value is { Account.PublicKey: null };
        if (needsPublicKey && string.IsNullOrEmpty(publicKey))
        {
            return NeedsKeyFile;
        }

        var brought = needsPublicKey ? Trustees.TrusteeService.ParseKey(publicKey!).ToString() : null;
        var key = Keys.Make(role, id, Keys.RandomSecret());
        var redeemed = await calls.SendAsync(
            role,
            id,
            new RedeemInvitation(Keys.Hash(invitation), Keys.Hash(key), brought)
        );
        var isDamaged = redeemed.Refusal?.Code == ErrorCodes.OfRole(role).Damaged.Name;
        return isDamaged ? AccountRules.UnknownInvitation : redeemed.Map(_ => new RedeemedKey(id, role, key));
    }

    // A made-up invitation must wake no grain.
    private async Task<(Role Role, string Id)?> OwnerOfAsync(string invitation) =>
        Keys.OwnerOfInvitation(invitation) is { } owner && await names.ExistsAsync(owner.Role, owner.Id) ? owner : null;
}
