using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>Options that take a time.</summary>
internal static class TimeFlags
{
    private const string Exactly = "a time with an offset, such as 2030-01-31T12:00:00Z";

    /// <summary>A time to come, such as a deadline.</summary>
    public static Option<DateTimeOffset?> Future(string name, string description)
    {
        const string Forms = $"{Exactly}, or from now, such as +90s, +10m, +2h or +7d";
        return Flags.Parsed(name, "time", $"{description} Give {Forms}.", Forms, text =>
            FromNow(text) ?? Rfc3339(text)
        );
    }

    /// <summary>An end of a period.</summary>
    public static Option<DateTimeOffset?> Bound(string name, string description)
    {
        const string Forms = $"a date in UTC, such as 2030-01-31, or {Exactly}";
        return Flags.Parsed(name, "time", $"{description} Give {Forms}.", Forms, text =>
            Rfc3339(text) ?? Rfc3339($"{text}T00:00:00Z")
        );
    }

    private static DateTimeOffset? FromNow(string text)
    {
        if (text is not ['+', .. { Length: <= 6 } digits, var unit])
        {
            return null;
        }

        if (!int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count))
        {
            return null;
        }

        TimeSpan? span = unit switch
        {
            's' => TimeSpan.FromSeconds(count),
            'm' => TimeSpan.FromMinutes(count),
            'h' => TimeSpan.FromHours(count),
            'd' => TimeSpan.FromDays(count),
            _ => null,
        };
        return NextWholeSecond() + span;
    }

    // Reports show whole seconds, so the time that they show is then the real one.
    private static DateTimeOffset NextWholeSecond() =>
        DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 1);

    private static DateTimeOffset? Rfc3339(string text)
    {
        try
        {
            return AuctionJson.Read<DateTimeOffset>(JsonSerializer.SerializeToUtf8Bytes(text));
        }
        catch (InvalidAuctionException)
        {
            return null;
        }
    }
}

/// <summary><c>--from</c> and <c>--to</c>.</summary>
/// <param name="what">What the period chooses, such as "rounds created".</param>
internal sealed class PeriodFlags(string what)
{
    public Option<DateTimeOffset?> From { get; } = TimeFlags.Bound("--from", $"Only {what} at or after this time.");

    public Option<DateTimeOffset?> To { get; } = TimeFlags.Bound("--to", $"Only {what} before this time.");

    public Period Read(ParseResult call)
    {
        var period = new Period(call.GetValue(From), call.GetValue(To));
        if (period.To < period.From)
        {
            throw new CommandException("--to must not be before --from.");
        }

        if (period is { From: { Year: < 9999 } from } && period.To == from)
        {
            var nextDay = from.AddDays(1).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
            Shell
                .Of(call)
                .Report(
                    $"Note: This period is empty, as --to is the first moment after it. For that whole day, give --to {nextDay}."
                );
        }

        return period;
    }
}
