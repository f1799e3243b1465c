using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Cli;

/// <summary>Looks bidders up in the node's list, for notes and names. A command goes on if it cannot.</summary>
internal static class BidderDirectory
{
    private const int CallsAtOnce = 8;

    /// <summary>Notes invited ids that have no account, and a roster too short for <c>minBids</c>.</summary>
    public static async Task NoteRosterSlipsAsync(ServerCall call, RoundView round)
    {
        if (round.BidsFrom == BidSource.Operator || round.Roster is null)
        {
            return;
        }

        call.Note(Slips.UnreachableMinBids(round));
        var invited = round.Roster.Select(line => line.Bidder).ToList();
        if (await NamesAsync(call, invited) is { } names)
        {
            call.Note(Slips.NoAccount(invited.FindAll(id => !names.ContainsKey(id))));
        }
    }

    /// <summary>The names that a report of the round would show. Only staff may read them, unless it is published.</summary>
    public static async Task<Dictionary<string, string>?> NamesInAsync(ServerCall call, RoundView round)
    {
        var invited = round.Roster?.Select(line => line.Bidder) ?? [];
        var awarded = round.Outcome?.Awards.Select(award => award.Bidder) ?? [];
        return call.WantsJson ? null : await NamesAsync(call, [.. invited, .. awarded]) ?? round.Names?.ToDictionary();
    }

    /// <summary>The name of each of these bidders that has an account, or null if the node cannot say.</summary>
    public static async Task<Dictionary<string, string>?> NamesAsync(ServerCall call, IEnumerable<string> ids)
    {
        Dictionary<string, string> names = [];
        var wanted = ids.ToHashSet();
        var readUpTo = "";
        foreach (var id in wanted.Order(StringComparer.Ordinal))
        {
            if (string.CompareOrdinal(id, readUpTo) <= 0)
            {
                continue;
            }

            var page = await call.TryAsync(
                call.Client.ListBiddersAsync(JustBefore(id), ApiLimits.PageItems, call.Cancel)
            );
            if (page is null || page.Stale)
            {
                return null;
            }

            foreach (var account in page.Items.Where(account => wanted.Contains(account.Id)))
            {
                names[account.Id] = account.Name;
            }

            if (page.Next is null)
            {
                break;
            }

            readUpTo = page.Next;
        }

        return names;
    }

    /// <summary>Every bidder. The list has no addresses, so each of those takes a call.</summary>
    public static async Task<AccountView[]> AllAsync(ServerCall call, bool withAddresses)
    {
        using var progress = new ProgressLine(call.Shell, "Reading the bidders");
        var list = Pages.ItemsAsync(after => call.Client.ListBiddersAsync(after, ApiLimits.PageItems, call.Cancel));
        var accounts = await list.ToArrayAsync(call.Cancel);
        var addressed = accounts.Index().Where(one => withAddresses && one.Item.HasEmail).ToList();
        var options = new ParallelOptions { MaxDegreeOfParallelism = CallsAtOnce, CancellationToken = call.Cancel };
        await Parallel.ForEachAsync(addressed, options, async (one, cancel) =>
        {
            accounts[one.Index] = await call.Client.GetAccountAsync(Role.Bidder, one.Item.Id, cancel);
            progress.Advance();
        });
        return accounts;
    }

    // The list is in order of id, and '~' comes after every character that an id may have.
    private static string JustBefore(string id) => $"{id[..^1]}{(char)(id[^1] - 1)}~";
}
