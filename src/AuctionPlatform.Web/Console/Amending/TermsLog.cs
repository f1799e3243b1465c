using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Amending;

/// <summary>The entries that set a round's terms. A page reads them once, however many of its parts need them.</summary>
internal sealed class TermsLog(Visit visit, TermsService terms)
{
    private readonly Dictionary<string, Task<ILookup<int, string>>> _details = [];

    /// <summary>Which goods an amendment changed, and how. Nothing if the round cannot say now.</summary>
    public async Task<IEnumerable<string>> DetailsAsync(string round, AmendmentView amendment)
    {
        if (!amendment.VoidsBids)
        {
            return [];
        }

        if (!_details.TryGetValue(round, out var details))
        {
            details = ReadDetailsAsync(round);
            _details[round] = details;
        }

        return (await details)[amendment.Index];
    }

    /// <summary>Why the round's own rules would refuse the amendment. Null also if the round cannot say now.</summary>
    public async Task<Refusal?> RefuseAsync(string round, Amendment amendment, DateTimeOffset now)
    {
        RoundValidation.Check(amendment);
        if (await EntriesAsync(round) is not [var first, .. var later])
        {
            return null;
        }

        // No bid bears on these rules, so the entries are numbered as if the round had none.
        var state = new RoundState(first);
        later.ForEach(entry => state.Evolve(entry with { Index = state.Size }));
        return state.Approvals is null
            ? RoundRules.Amend(state, amendment, now).Refusal
            : ApprovalRules.Propose(state, amendment, now).Refusal;
    }

    private async Task<ILookup<int, string>> ReadDetailsAsync(string round) =>
        AmendmentWords.Details(await EntriesAsync(round));

    private async Task<List<Entry>> EntriesAsync(string round)
    {
        var signed = await terms.SignedAsync(visit.Caller, round, null);
        return [.. signed.Value?.Entries.Select(proven => EntryText.Read(proven.Entry)) ?? []];
    }
}
