using System.Text.Json;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Series;

namespace AuctionPlatform.Server.Series;

/// <summary>Decides the commands of one commit to a series' log. Each sees those before it.</summary>
internal sealed class SeriesCommit(SeriesWriter writer, SeriesServices services)
{
    private Dictionary<string, int> _indexByRequest = [];

    private SeriesState Series => writer.State;

    public static SeriesView ViewOf(SeriesState series) =>
        new(series) { Next = [.. Timetable.Coming(series).Take(Timetable.Shown)] };

    public async Task<(Commit Fate, Result<SeriesAnswer>[] Answers)> RunAsync(List<SeriesCommand> commands)
    {
        // First, so that a pause or an amendment cannot undo an opening whose time has come.
        var opened = await new ScheduledRounds(writer, services).CatchUpAsync();
        if (opened != Commit.Stored)
        {
            return (opened, []);
        }

        var digests = commands.ConvertAll(DigestOf);
        string[] asked = [.. digests.OfType<byte[]>().Select(digest => Convert.ToBase64String(digest))];
        if (asked.Length > 0)
        {
            _indexByRequest = await services.Log.FindRequestsAsync(asked);
        }

        var answers = commands.Zip(digests, Decide).ToArray();
        if (writer.HasUncommitted)
        {
            return (await writer.CommitAsync(Timetable.Next(Series)), answers);
        }

        // Nothing meets the fence, so a rival's entries must be looked for.
        var isCurrent = await services.Log.SizeAsync(Series.Id) == Series.Size;
        return (isCurrent ? Commit.Stored : Commit.Conflict, answers);
    }

    // No bidder's id has a space, so an operator's request cannot have a bidder's digest.
    private byte[]? DigestOf(SeriesCommand command) =>
        command.IdempotencyKey is { } key
            ? writer.Digest(
                $"{command.Viewer ?? $"operator {JsonSerializer.Serialize<object>(command, AuctionJson.Options)}"}\n{key}"
            )
            : null;

    private Result<SeriesAnswer> Decide(SeriesCommand command, byte[]? digest)
    {
        if (command.Viewer is { } viewer && !Series.Admits(viewer))
        {
            return SeriesRules.Unknown(Series.Id);
        }

        if (command is ViewSeries)
        {
            return new SeriesAnswer(
                ViewOf(Series),
                Seat: command.Viewer is null ? null : Series.SeatOf(command.Viewer)
            );
        }

        var request = digest is null ? null : Convert.ToBase64String(digest);
        if (request is not null && _indexByRequest.TryGetValue(request, out var earlier))
        {
            return AnswerTo(command, earlier);
        }

        var index = Series.Size;
        if (Write(command, digest) is { } refusal)
        {
            return refusal;
        }

        if (request is not null && Series.Size > index)
        {
            _indexByRequest[request] = index;
        }

        return AnswerTo(command, index);
    }

    private SeriesAnswer AnswerTo(SeriesCommand command, int index) =>
        command.Viewer is null ? new(ViewOf(Series)) : new(Index: index);

    private Refusal? Write(SeriesCommand command, byte[]? digest)
    {
        // Once the series has ended, that is the better reason to give.
        var mayHaveChanged = command.Seen is not null && Series.Status != SeriesStatus.Ended;
        if (mayHaveChanged && SeriesRules.RefuseIfChanged(Series, command.Viewer!, command.Seen!.Value) is { } changed)
        {
            return changed;
        }

        var at = writer.Stamp(services.Clock.Now);
        return command switch
        {
            SetStandingBid bid => WriteBid(bid, at, digest),
            WithdrawStandingBid => Add(new SeriesWithdrawal(Series.Id, Series.Size, at, command.Viewer!), digest),
            AmendSeries amend => WriteAmendment(amend, at, digest),
            SetSeriesStatus status => Add(EntryOf(status.Status, at) with { By = command.By }, digest),
            _ => throw new InvalidOperationException($"No entry follows from {command.GetType().Name}."),
        };
    }

    private SeriesEntry EntryOf(SeriesStatus status, DateTimeOffset at) =>
        status switch
        {
            SeriesStatus.Active => new SeriesResumed(Series.Id, Series.Size, at),
            SeriesStatus.Paused => new SeriesPaused(Series.Id, Series.Size, at),
            _ => new SeriesEnded(Series.Id, Series.Size, at),
        };

    private Refusal? WriteBid(SetStandingBid command, DateTimeOffset at, byte[]? digest)
    {
        var bid = command.Bid;
        if (Series.Status != SeriesStatus.Ended && Auctioneer.MissesReserve(Series.Terms, bid.Amount) is { } reason)
        {
            return ErrorCodes.MissesReserve.Refuse(reason);
        }

        var secret = StandingSecret.Of(bid.Amount, command.KeyHash);
        var entry = new SeriesBid(Series.Id, Series.Size, at, command.Viewer!, secret.Opening.Commit())
        {
            Capacity = bid.Capacity,
            Budget = bid.Budget,
        };
        return Add(entry, digest, secret);
    }

    private Refusal? WriteAmendment(AmendSeries command, DateTimeOffset at, byte[]? digest)
    {
        var amended = SeriesRules.Amend(Series, command.Amendment, at);
        return amended.Refusal ?? Add(amended.Value! with { By = command.By }, digest);
    }

    private Refusal? Add(SeriesEntry entry, byte[]? digest, StandingSecret? secret = null)
    {
        if (SeriesRules.ChangesNothing(Series, entry))
        {
            return null;
        }

        var refusal = SeriesRules.Refuse(Series, entry);
        if (refusal is null)
        {
            writer.Add(entry, secret, digest);
        }

        return refusal;
    }
}
