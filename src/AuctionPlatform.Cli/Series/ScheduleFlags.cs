using System.CommandLine;
using System.Globalization;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Cli;

/// <summary>When a series opens its rounds: in words, or as an expression.</summary>
internal sealed class ScheduleFlags
{
    private const string SpanForms = "a length of time such as 90s, 10m, 2h or 7d";

    private static readonly string Choices = string.Join(", ", ScheduleWords.Repetitions.Select(one => one.Name));

    private readonly Option<string?> _every = Flags.Text("--every", "when", $"When a round opens: {Choices}.");
    private readonly Option<TimeOnly?> _at = Flags.Parsed(
        "--at",
        "time",
        "The time of day for --every, such as 09:00.",
        "a time of day such as 09:00",
        ScheduleWords.TimeOf
    );
    private readonly Option<string?> _cron = Flags.Text(
        "--cron",
        "expression",
        "In place of --every and --at: five fields, or six with seconds first."
    );
    private readonly Option<string?> _zone = Flags.Text(
        "--zone",
        "name",
        "The IANA zone of the schedule and of budgets, such as Europe/Berlin. The default is UTC."
    );
    private readonly Option<int?> _openFor = Flags.Parsed(
        "--open-for",
        "span",
        $"How long each round takes bids: {SpanForms}.",
        SpanForms,
        SecondsOf
    );

    public ScheduleFlags() => _openFor.Aliases.Add("--open-seconds");

    public IEnumerable<Option> All => [_every, _at, _cron, _zone, _openFor];

    /// <summary>A schedule with what the flags change in it, or null if none is given.</summary>
    public Schedule? Apply(ServerCall call, Schedule? before)
    {
        if (All.All(flag => call.Parsed.GetResult(flag) is null))
        {
            return null;
        }

        var schedule = new Schedule(
            CronOf(call, before?.Cron),
            call.Get(_zone) ?? before?.Zone,
            call.Get(_openFor) ?? before?.OpenSeconds
        );
        return (schedule.Cron is null) == (schedule.OpenSeconds is null)
            ? schedule
            : throw new CommandException(
                "A schedule needs both when its rounds open (--every and --at, or --cron) and --open-for."
            );
    }

    private static int? SecondsOf(string text)
    {
        var digits = text.TrimEnd('s', 'm', 'h', 'd');
        var unit = digits.Length == text.Length ? "s" : text[digits.Length..];
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            ? ScheduleWords.SecondsOf(count, unit)
            : null;
    }

    private string? CronOf(ServerCall call, string? before)
    {
        if (call.Get(_every) is null && call.Get(_at) is null)
        {
            return call.Get(_cron) ?? before;
        }

        if (call.Get(_cron) is not null)
        {
            throw new CommandException("Give --cron, or --every and --at, not both.");
        }

        var known = ScheduleWords.Recognise(before);
        var repetition = call.Get(_every) is { } name
            ? ScheduleWords.Named(name)
                ?? throw new CommandException($"--every must be one of {Choices}, but is '{name}'.")
            : known?.Repetition;
        return repetition is not null && (call.Get(_at) ?? known?.At) is { } at
            ? repetition.CronAt(at)
            : throw new CommandException("Give both --every and --at, as in --every monday --at 09:00.");
    }
}
