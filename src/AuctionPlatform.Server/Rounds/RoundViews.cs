using System.Globalization;
using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Server.Rounds;

/// <summary>What a live round shows. Memory holds only the hashes of its entries, which check the stored text.</summary>
internal sealed class RoundViews(LiveRound live)
{
    public Task<Result<RoundView>> ViewAsync(string? viewer) => live.RunAsync<RoundView>(viewer, writer =>
        {
            var view = writer.ViewAt(live.Now);
            return viewer is not null && writer.State.HasVoidedBid(viewer) ? view with { BidVoided = true } : view;
        });

    public Task<Result<SealingTerms>> SealingTermsAsync(string bidder) =>
        live.RunAsync<SealingTerms>(bidder, writer => new SealingTerms(bidder, writer.OpenedWithTrustees));

    public async Task<Result<SignedTerms>> TermsAsync(string? viewer, long? entries)
    {
        // Only what is committed may be signed.
        var found = await live.RunAsync<Extent>(viewer, writer => new Extent(writer, writer.State.Size));
        if (found.Refused)
        {
            return found.Refusal;
        }

        var (writer, size) = found.Value;
        return entries > size
            ? Refusal.BadInput($"The parameter 'at' is {entries}, but round '{live.Id}' has only {size} entries.")
            : writer.SignTerms((int)(entries ?? size), live.Services.Signer);
    }

    public Task<Result<Outcome>> OutcomeAsync(string? viewer) =>
        live.RunAsync(viewer, writer => OutcomeFor(writer, viewer));

    private static Result<Outcome> OutcomeFor(RoundWriter writer, string? viewer)
    {
        if (writer.Outcome is not { } outcome)
        {
            return RoundRules.NoOutcome(writer.State);
        }

        if (viewer is null || writer.State.Terms.Disclosure != Disclosure.Private)
        {
            return outcome;
        }

        return Settlement.PrivateCopy(outcome, viewer);
    }

    public async Task<Result<Page<LoggedEntry>>> EntriesAsync(int first, int limit)
    {
        var found = await live.RunAsync<Extent>(null, writer => new Extent(writer, writer.State.Size));
        if (found.Refused)
        {
            return found.Refusal;
        }

        var (writer, size) = found.Value;
        var rows = await live.ReadBackAsync(writer, first, Math.Clamp(size - first, 0, limit));
        return rows.Map(read => PageOf(read, first, size));
    }

    private static Page<LoggedEntry> PageOf(IReadOnlyList<StoredEvent> rows, int first, int size)
    {
        List<LoggedEntry> items = [];
        var bytes = 0L;
        foreach (var stored in rows)
        {
            bytes += stored.Entry.Length;
            if (bytes > NodeLimits.PageBytes && items.Count > 0)
            {
                break;
            }

            items.Add(new(first + items.Count, Encoding.UTF8.GetString(stored.Entry)));
        }

        var hasMore = first + items.Count < size;
        return new(items, hasMore ? items[^1].Index.ToString(CultureInfo.InvariantCulture) : null);
    }

    /// <summary>How many entries of a writer's log are committed.</summary>
    private sealed record Extent(RoundWriter Writer, int Size);
}
