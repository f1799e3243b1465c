using System.Collections.Concurrent;
using System.Reflection;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.Logging;
using Xunit.v3;

[assembly: AttachNodeLogs]

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>
/// Keeps the errors of the nodes in this process off the console, since many tests cause some on purpose.
/// </summary>
internal sealed class NodeLogs : ILoggerProvider
{
    private static readonly ConcurrentQueue<string> Kept = new();

    public static IReadOnlyCollection<string> Lines => Kept;

    public ILogger CreateLogger(string categoryName) => new Logger(categoryName);

    public void Dispose() { }

    private sealed class Logger(string category) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) =>
            Kept.Enqueue(
                $"{DateTime.UtcNow:HH:mm:ss.fff} {logLevel} {category}: {formatter(state, exception)} {exception}"
            );
    }
}

/// <summary>Adds all that nodes logged during a test to its output, which is shown if it fails.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed class AttachNodeLogsAttribute : BeforeAfterTestAttribute
{
    private static readonly ConcurrentDictionary<string, int> LinesBefore = new();

    public override void Before(MethodInfo methodUnderTest, IXunitTest test) =>
        LinesBefore[test.UniqueID] = NodeLogs.Lines.Count;

    public override void After(MethodInfo methodUnderTest, IXunitTest test)
    {
        LinesBefore.TryRemove(test.UniqueID, out var earlier);
        foreach (var line in NodeLogs.Lines.Skip(earlier))
        {
            TestContext.Current.TestOutputHelper?.WriteLine(line);
        }
    }
}
