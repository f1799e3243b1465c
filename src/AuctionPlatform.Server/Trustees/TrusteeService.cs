using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Accounts;

namespace AuctionPlatform.Server.Trustees;

/// <summary>The register of trustees: their public keys, and what they have cosigned.</summary>
internal sealed class TrusteeService(
    AccountCalls calls,
    AccountService accounts,
    Cosignatures cosignatures,
    DatabaseFormat format,
    LogSigner signer
)
{
    public Task<Result<AccountView>> RegisterAsync(Caller caller, NewTrustee trustee, string? idempotencyKey)
    {
        var key = ParseKey(trustee.PublicKey);
        var account = new NewAccount(trustee.Id, trustee.Name ?? key.Name)
        {
            Invite = trustee.Invite,
            Email = trustee.Email,
        };
        return accounts.RegisterAsync(Role.Trustee, account, idempotencyKey, caller, key.ToString());
    }

    /// <summary>Invites a trustee that has no keys yet. It brings its public key when it joins.</summary>
    public async Task<Result<AccountView>> InviteAsync(Caller caller, NewAccount account, string? idempotencyKey) =>
        format.RefuseBelow(3, "Inviting a trustee with no public key")
        ?? await accounts.RegisterAsync(Role.Trustee, account with { Invite = true }, idempotencyKey, caller);

    /// <summary>The names of a round's trustees, as far as they can be read.</summary>
    public async Task<Dictionary<string, string>> NamesAsync(IEnumerable<string> ids)
    {
        Dictionary<string, string> names = [];
        foreach (var id in ids)
        {
            names[id] = (await calls.FindAsync(Role.Trustee, id)).Value?.Name ?? id;
        }

        return names;
    }

    /// <summary>The terms with each trustee's registered key, which the round's first entry then fixes.</summary>
    public async Task<Result<RoundTerms>> WithKeysAsync(RoundTerms terms)
    {
        if (terms.Trustees is not { } trustees)
        {
            return terms;
        }

        List<string> keys = [];
        foreach (var id in trustees.Ids)
        {
            var key = await KeyOfAsync(id);
            if (key.Refused)
            {
                return key.Refusal;
            }

            keys.Add(key.Value.ToString());
        }

        if (trustees.Keys is { } given && !given.SequenceEqual(keys))
        {
            return ErrorCodes.UnknownTrustee.Refuse("The trustees' keys in the terms are not the registered ones.");
        }

        var filled = trustees.With(keys);

        // It throws if two trustees have the same key.
        _ = TrusteePanel.KeysOf(filled);
        return terms with { Trustees = filled };
    }

    public async Task<Result<Cosignature>> CosignAsync(Caller caller, string note)
    {
        var key = await KeyOfAsync(caller.Id);
        if (key.Refused)
        {
            return key.Refusal;
        }

        LedgerCheckpoint checkpoint;
        try
        {
            checkpoint = VerifierKey.Parse(signer.VerifierKey).OpenLedger(note);
        }
        catch (VerificationException fault)
        {
            return ErrorCodes.BadAnswer.Refuse(fault.Message);
        }

        if (key.Value.CosignatureIn(note) is not { } line)
        {
            return ErrorCodes.BadAnswer.Refuse(
                $"This API key is that of the trustee '{caller.Id}'. If the folder is another's, the two are mixed up. "
                    + $"The checkpoint has no cosignature by your registered key, {key.Value}"
            );
        }

        var signed = signer.SignLedger(checkpoint.Size, checkpoint.Root);
        await cosignatures.SaveAsync(caller.Id, checkpoint.Size, signed, line);
        return new Cosignature(caller.Id, checkpoint.Size, $"{signed}{line}\n");
    }

    public async Task<Page<Cosignature>> CosignaturesAsync(string? after, int limit)
    {
        var items = await cosignatures.ListAsync(after, limit);
        return new(items, items.Count == limit ? items[^1].Trustee : null);
    }

    public static TrusteeKey ParseKey(string text)
    {
        try
        {
            return TrusteeKey.Parse(text);
        }
        catch (FormatException malformed)
        {
            throw new InvalidAuctionException(
                $"The publicKey is not what `auction trustee init` prints. {malformed.Message}",
                malformed
            );
        }
    }

    private async Task<Result<TrusteeKey>> KeyOfAsync(string id)
    {
        var account = await calls.FindAsync(Role.Trustee, id);
        if (account.Refusal?.Kind == RefusalKind.NotFound)
        {
            return ErrorCodes.UnknownTrustee.Refuse(
                $"There is no trustee '{id}'. Register it first, with `auction trustees add`."
            );
        }

        if (account.Value is { PublicKey: null })
        {
            return ErrorCodes.UnknownTrustee.Refuse($"The trustee '{id}' has not joined yet, and so has no key.");
        }

        return account.Map(found => TrusteeKey.Parse(found.PublicKey!));
    }
}
