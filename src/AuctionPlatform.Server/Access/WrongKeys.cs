using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Net;
using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Access;

/// <summary>Counts, logs and slows wrong keys. A key is judged first, so none of this can touch a valid one.</summary>
internal sealed partial class WrongKeys(ILogger<WrongKeys> logger)
{
    public const int PerSecond = 100;

    private static readonly TimeSpan PausePastLimit = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LogInterval = TimeSpan.FromMinutes(1);

    private static readonly Refusal TooMany = ErrorCodes.RateLimited.Refuse(
        "The key is not valid, and this node is being sent too many that are not."
    );

    private static readonly Counter<long> Counted = Telemetry.Meter.CreateCounter<long>(
        "auction.wrong_keys",
        "{request}",
        "Requests whose key was unknown, replaced or removed."
    );

    private readonly Allowance _allowance = new(PerSecond);
    private readonly Lock _lock = new();
    private long _total;
    private (long At, LogLevel Level)? _logged;

    /// <summary>The answer to one more wrong key: the reason itself, or past the limit a late 429.</summary>
    public async Task<Refusal> RefuseAsync(Refusal reason, IPAddress? sender)
    {
        Counted.Add(1);
        var isPastLimit = _allowance.Spend() is not null;
        Note(isPastLimit ? LogLevel.Warning : LogLevel.Information, sender);
        if (!isPastLimit)
        {
            return reason;
        }

        AdmittedRequest.NoteWorkDone();
        await Task.Delay(PausePastLimit);
        return TooMany;
    }

    // A line for each would let anyone fill the log. No part of the key is written: it may be a valid one, mistyped.
    private void Note(LogLevel level, IPAddress? sender)
    {
        lock (_lock)
        {
            _total++;
            if (_logged is { } last && last.Level >= level && Stopwatch.GetElapsedTime(last.At) < LogInterval)
            {
                return;
            }

            _logged = (Stopwatch.GetTimestamp(), level);
            LogWrongKeys(level, _total, (object?)sender ?? "a feed");
        }
    }

    [LoggerMessage("Wrong keys since this node started: {Count}. The latest came from {Sender}")]
    private partial void LogWrongKeys(LogLevel level, long count, object sender);
}
