using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.Server.Series;

namespace AuctionPlatform.Server.Bills;

/// <summary>
/// Runs commands on one bill: find the earlier entries that they rest on, decide, and append. It takes one call at a
/// time.
/// </summary>
internal sealed class BillLog(StreamServices services, BillReader reader, BillIndex index, Clock clock, string bidder)
    : IDisposable
{
    // Each conflict is a rival's entry getting in, so there are few.
    private const int Attempts = 8;
    private const int RememberedAwards = 256;
    private const int RememberedDays = 256;

    private readonly BillWriter _writer = new(services, reader, bidder);

    // Only what is committed, and only while the stream is loaded.
    private readonly Dictionary<string, StoredBillEntry?> _latestOfAward = [];
    private readonly Dictionary<(string Series, DateOnly Day), DaySpending?> _ofDay = [];

    public static Refusal? Explain(string bidder, Exception failure) =>
        failure switch
        {
            DamagedStreamException damage => Refusals.Damaged(
                ErrorCodes.BillDamaged,
                $"the bill of '{bidder}'",
                damage
            ),
            _ => Refusals.OfOutage(failure),
        };

    public async Task<Result<BillAnswers>> RunAsync(IReadOnlyList<BillCommand> commands)
    {
        try
        {
            for (var attempt = 0; attempt < Attempts; attempt++)
            {
                if (await TryRunAsync(commands) is { } answers)
                {
                    return answers;
                }
            }

            return Refusals.NotConfirmed;
        }
        catch (Exception failure) when (Explain(bidder, failure) is { } refusal)
        {
            return refusal;
        }
    }

    public void Dispose() => _writer.Dispose();

    /// <summary>Null if a rival's entry got in first.</summary>
    private async Task<Result<BillAnswers>?> TryRunAsync(IReadOnlyList<BillCommand> commands)
    {
        if (services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        // Before the search, so that whatever the search misses makes the append fail its fence.
        if (!_writer.IsLoaded)
        {
            _latestOfAward.Clear();
            _ofDay.Clear();
            await _writer.LoadAsync();
        }

        var digests = commands
            .Select(BillDraft.RequestOf)
            .OfType<string>()
            .Distinct()
            .ToDictionary(request => request, _writer.Digest);
        var draft = await DraftAsync(commands, digests);
        var lines = commands.Select(draft.Decide).ToArray();
        var answers = new BillAnswers(lines, [.. draft.OfDay.Values.OfType<DaySpending>()]);
        if (draft.Added.Count == 0)
        {
            return answers;
        }

        var fate = await _writer.AppendAsync([
            .. draft.Added.Select(added => (added.Entry, added.Request is null ? null : digests[added.Request])),
        ]);
        if (fate != Commit.Stored)
        {
            return fate == Commit.Conflict ? null : new(Refusal: Refusals.NotConfirmed);
        }

        Remember(draft);
        return answers;
    }

    private async Task<BillDraft> DraftAsync(IReadOnlyList<BillCommand> commands, Dictionary<string, byte[]> digests)
    {
        string[] rounds =
        [
            .. commands.Where(command => command.Kind != BillKind.Credit).Select(command => command.Round!).Distinct(),
        ];
        var days = commands.SelectMany(BillDraft.DaysOf).Distinct().ToList();
        var found = await index.FindSharedAsync(
            digests.Values.Select(BillIndex.KeyOfRequest),
            rounds
                .Where(round => !_latestOfAward.ContainsKey(round))
                .Select(round => BillIndex.KeyOfAward(bidder, round)),
            days.Where(day => !_ofDay.ContainsKey(day)).Select(KeyOf)
        );

        var draft = new BillDraft(bidder, _writer.Size, _writer.LastAt, clock.Now);
        foreach (var (request, digest) in digests)
        {
            if (Opened(BillIndex.KeyOfRequest(digest)) is { } first)
            {
                draft.OfRequest[request] = first;
            }
        }

        foreach (var round in rounds)
        {
            draft.LatestOfAward[round] = _latestOfAward.TryGetValue(round, out var known)
                ? known
                : Opened(BillIndex.KeyOfAward(bidder, round));
        }

        foreach (var day in days)
        {
            draft.OfDay[day] = _ofDay.TryGetValue(day, out var known) ? known : DaySpending.Of(Opened(KeyOf(day)));
        }

        return draft;

        string KeyOf((string Series, DateOnly Day) one) => BillIndex.KeyOfDay(bidder, one.Series, one.Day);

        StoredBillEntry? Opened(string key) => found.TryGetValue(key, out var row) ? _writer.Open(row) : null;
    }

    private void Remember(BillDraft stored)
    {
        if (_latestOfAward.Count > RememberedAwards)
        {
            _latestOfAward.Clear();
        }

        foreach (var (round, latest) in stored.LatestOfAward)
        {
            _latestOfAward[round] = latest;
        }

        if (_ofDay.Count > RememberedDays)
        {
            _ofDay.Clear();
        }

        foreach (var (day, spending) in stored.OfDay)
        {
            _ofDay[day] = spending;
        }
    }
}
