using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Events;

/// <summary>A stream is named for the kind of thing and its id, as in <c>round/spring</c>.</summary>
public static class Streams
{
    public static string OfRound(string id) => $"round/{id}";

    public static bool IsRound(string stream) => stream.StartsWith("round/", StringComparison.Ordinal);

    public static string OfAnswers(string round) => $"answers/{round}";

    public static string OfBill(string bidder) => BillEntry.NamePrefix + bidder;

    public static bool IsBill(string stream) => stream.StartsWith(BillEntry.NamePrefix, StringComparison.Ordinal);

    public static string OfSeries(string id) => SeriesEntry.NamePrefix + id;

    public static bool IsSeries(string stream) => stream.StartsWith(SeriesEntry.NamePrefix, StringComparison.Ordinal);

    public static string OfDraws(string series) => DrawBatch.NamePrefix + series;

    public static bool IsDraws(string stream) => stream.StartsWith(DrawBatch.NamePrefix, StringComparison.Ordinal);

    public static string OfAccount(Role role, string id) => $"{Account.Noun(role)}/{id}";

    public static string IdOf(string stream) => stream[(stream.IndexOf('/', StringComparison.Ordinal) + 1)..];

    public static Role RoleOf(string accountStream) =>
        Account.RoleNamed(accountStream.AsSpan(..Math.Max(0, accountStream.IndexOf('/', StringComparison.Ordinal))))
        ?? throw new DamagedStreamException("it is not an account's stream");
}
