using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Globalization;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// Keeps callers' connections below the process's limit on open files. At that bound the longest idle make way, so
/// connections that send nothing keep nobody out. Kestrel's own limit would refuse the new ones, health included.
/// </summary>
internal sealed partial class OpenConnections(int most, ILogger<OpenConnections> logger)
{
    // Two for each assembly, and the connections to PostgreSQL, to other nodes and to webhooks.
    private const int FilesForTheRest = 768;

    // Finding the longest idle takes a look at all, so a share of them goes at once.
    private const int ClosedAtOnceOneIn = 32;

    private static readonly Counter<long> Shed = Telemetry.Meter.CreateCounter<long>(
        "auction.connections.shed",
        "{connection}",
        "Connections that were closed to stay below the limit on open files."
    );

    private readonly ConcurrentDictionary<Connection, bool> _open = new();
    private readonly Seldom _line = new();
    private int _count;

    /// <summary>The bound for this process. Only Linux is known to need one.</summary>
    public static int MostForThisProcess()
    {
        const string Limits = "/proc/self/limits";
        return File.Exists(Limits) ? MostUnder(File.ReadLines(Limits)) : int.MaxValue;
    }

    public static int MostUnder(IEnumerable<string> limits)
    {
        const string Name = "Max open files";
        var line = limits.FirstOrDefault(limit => limit.StartsWith(Name, StringComparison.Ordinal));
        var soft = line?[Name.Length..].TrimStart().Split(' ')[0];
        return int.TryParse(soft, CultureInfo.InvariantCulture, out var files)
            ? Math.Max(files - FilesForTheRest, files / 4)
            : int.MaxValue;
    }

    /// <summary>The first step of every request: its connection is in use until it ends.</summary>
    public static async Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        var connection = context.Features.Get<Connection>();
        connection?.BeginRequest();
        try
        {
            await next(context);
        }
        finally
        {
            connection?.EndRequest();
        }
    }

    public void Admit(ConnectionContext accepted)
    {
        var connection = new Connection(accepted);
        accepted.Features.Set(connection);
        _open[connection] = true;
        var count = Interlocked.Increment(ref _count);
        accepted.ConnectionClosed.Register(() => Forget(connection));
        if (count > most)
        {
            MakeRoom(connection);
        }
    }

    private void Forget(Connection connection)
    {
        if (_open.TryRemove(connection, out _))
        {
            Interlocked.Decrement(ref _count);
        }
    }

    // The newcomer goes only if every other connection has a request under way.
    private void MakeRoom(Connection newcomer)
    {
        var leaving = _open
            .Keys.Where(connection => connection.IsIdle && connection != newcomer)
            .OrderBy(connection => connection.IdleSince)
            .Take(1 + (most / ClosedAtOnceOneIn))
            .DefaultIfEmpty(newcomer)
            .ToList();
        foreach (var connection in leaving)
        {
            Forget(connection);
            connection.Close();
        }

        Shed.Add(leaving.Count);
        if (_line.IsDue())
        {
            LogFull(most);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "This node has the {Most} connections that its limit on open files allows, and closes the longest idle to "
            + "let new ones in. Raise the limit (ulimit -n, or LimitNOFILE), or limit connections at a proxy"
    )]
    private partial void LogFull(int most);

    private sealed class Connection(ConnectionContext context)
    {
        private int _requests;

        public bool IsIdle => Volatile.Read(ref _requests) == 0;

        public long IdleSince { get; private set; } = Stopwatch.GetTimestamp();

        public void BeginRequest() => Interlocked.Increment(ref _requests);

        public void EndRequest()
        {
            IdleSince = Stopwatch.GetTimestamp();
            Interlocked.Decrement(ref _requests);
        }

        public void Close() => context.Abort();
    }
}
