using System.Diagnostics.Metrics;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Series;

/// <summary>
/// Makes the openings that are due. A round commits with the entry that opens it and with the next alarm, behind the
/// series' fence. So each opening happens exactly once, whichever nodes die.
/// </summary>
internal sealed class ScheduledRounds(SeriesWriter writer, SeriesServices services)
{
    // The rest stay due, so a long outage does not hold up the series' other work.
    private const int CommitsAtOnce = 16;
    private const int SkippedInEntry = 100_000;

    private static readonly Counter<int> Missed = Telemetry.Meter.CreateCounter<int>(
        "auction.series.missed_openings",
        "{opening}",
        "Openings that a series skipped, as their deadlines passed before any node could make them."
    );

    private SeriesState Series => writer.State;

    /// <summary>Shows the count from a node's start, as an alert cannot see the rise of one that was absent.</summary>
    public static void StartCounting() => Missed.Add(0);

    public async Task<Commit> CatchUpAsync()
    {
        var fate = Commit.Stored;
        for (var commits = 0; commits < CommitsAtOnce && fate == Commit.Stored; commits++)
        {
            var now = writer.Stamp(services.Clock.Now);
            if (Timetable.Next(Series) is not { } opensAt || opensAt > now)
            {
                break;
            }

            fate = await (Series.Schedule.DeadlineOf(opensAt) <= now ? SkipAsync(now) : OpenAsync(opensAt, now));
        }

        return fate;
    }

    private async Task<Commit> SkipAsync(DateTimeOffset now)
    {
        var missed = Timetable
            .Coming(Series)
            .TakeWhile(opensAt => Series.Schedule.DeadlineOf(opensAt) <= now)
            .Take(SkippedInEntry)
            .ToList();
        writer.Add(new SeriesSkipped(Series.Id, Series.Size, now, missed[0], missed[^1], missed.Count));
        var fate = await writer.CommitAsync(Timetable.Next(Series));
        if (fate == Commit.Stored)
        {
            Missed.Add(missed.Count);
        }

        return fate;
    }

    private async Task<Commit> OpenAsync(DateTimeOffset opensAt, DateTimeOffset now)
    {
        var opening = new SeriesOpened(Series.Id, Series.Size, now, SeriesIds.OfOpening(Series.Id, opensAt), opensAt);
        var isLong = Workers.IsLong((long)Series.BidCount + Series.Terms.Goods.Count);
        var round = await services.Workers.RunAsync(isLong, () => RoundOf(Series.RoundOf(opening)));
        writer.Add(opening);
        return await writer.CommitAsync(Timetable.Next(Series), round);
    }

    private StreamWrite RoundOf(Opened opened)
    {
        using var log = new RoundEvents(services.Streams.Key, opened.Round);
        var write = new StreamWrite(log.Name, expectedSize: 0) { Alarm = new(opened.Terms.ClosesAt) };
        write.Events.Add(log.Add(opened));
        write.Events.AddRange(Series.StandingBids().Select(bid => DrawRounds.Copy(log, bid, writer.SecretOf(bid))));
        return write;
    }
}
