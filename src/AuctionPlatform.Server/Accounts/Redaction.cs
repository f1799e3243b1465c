namespace AuctionPlatform.Server.Accounts;

/// <summary>
/// What an erasure leaves of an account's entries: who did what, and when. The hashes of keys go with the names. The
/// ledger keeps a root of the entries as they were, and with the hashes that would confirm a guess at a name.
/// </summary>
internal static class Redaction
{
    private const string Nothing = "";

    public static AccountEntry Of(AccountEntry entry)
    {
        var redacted = entry switch
        {
            Registered registered => registered with
            {
                Name = Nothing,
                KeyHash = Nothing,
                Invitation = registered.Invitation is null ? null : Of(registered.Invitation),
            },
            Renamed renamed => renamed with { Name = Nothing, Salt = Nothing },
            KeyRotated rotated => rotated with { KeyHash = Nothing },
            Invited invited => invited with { Invitation = Of(invited.Invitation) },
            Redeemed redeemed => redeemed with { InvitationHash = Nothing, KeyHash = Nothing },
            _ => entry,
        };

        return redacted with
        {
            ByOwnKey = entry.ByOwnKey is null ? null : Nothing,
        };
    }

    private static Invitation Of(Invitation invitation) => invitation with { Hash = Nothing };
}
