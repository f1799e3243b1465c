using System.Net;
using System.Net.Sockets;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Web;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Tests.Cluster;

/// <summary>It runs alone, so that the ports that this process chose last are its own node's.</summary>
[Collection(nameof(TakenPortTests))]
[CollectionDefinition(nameof(TakenPortTests), DisableParallelization = true)]
public sealed class TakenPortTests(Platform platform)
{
    [Theory]
    [InlineData(1)] // The gateway's port.
    [InlineData(2)] // The silo's.
    public async Task A_node_chooses_again_if_another_program_takes_its_port_while_it_starts(int choicesAgo)
    {
        var settings = new NodeSettings
        {
            ConnectionString = await platform.PrepareDatabaseAsync(),
            MasterKey = MasterKey.Parse(TestNode.MasterKeyText),
            OperatorKey = TestNode.OperatorKey,
            Urls = "http://127.0.0.1:0",
            LogLevel = LogLevel.Warning,
        };
        using var rival = new Rival(choicesAgo);

        await using var node = new TestNode(
            await Node.StartAsync(settings, rival, new(), CancellationToken.None),
            settings
        );

        Assert.Equal(2, rival.Starts);
        Assert.Null(FreePort.WhyNotFree(IPAddress.Loopback, rival.SparedPort));
        var bidder = await node.NewBidderAsync();
        var round = await node.Operator.CreateRoundAsync(TestNode.Round(1));
        Assert.Equal("2", (await bidder.Client.BidAsync(round.Id, 2)).Amount);
    }

    /// <summary>
    /// Takes a port at the warning of a weak key, which a node gives between choosing its ports and listening.
    /// </summary>
    private sealed class Rival : ILoggerProvider, ILogger
    {
        private const int LastPortWithRoomAfterIt = 31_900;

        private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        private readonly int _choicesAgo;

        public Rival(int choicesAgo)
        {
            _choicesAgo = choicesAgo;

            // Counting back fails where the choices start again from the first port.
            var port = FreePort.Next(IPAddress.Loopback);
            while (port > LastPortWithRoomAfterIt)
            {
                port = FreePort.Next(IPAddress.Loopback);
            }
        }

        public int Starts { get; private set; }

        /// <summary>The other port of the first start.</summary>
        public int SparedPort { get; private set; }

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        )
        {
            if (!formatter(state, exception).Contains("easy to guess", StringComparison.Ordinal))
            {
                return;
            }

            Starts++;
            if (Starts == 1)
            {
                var chosen = LastTwoChosenPorts();
                var taken = chosen[_choicesAgo - 1];
                SparedPort = chosen.Single(port => port != taken);
                _socket.Bind(new IPEndPoint(IPAddress.Loopback, taken));
                _socket.Listen();
            }
        }

        public void Dispose() => _socket.Dispose();

        private static List<int> LastTwoChosenPorts() =>
            [
                .. Enumerable
                    .Sequence(FreePort.Next(IPAddress.Loopback) - 1, 1, -1)
                    .Where(port => FreePort.WhyNotFree(IPAddress.Loopback, port) is null)
                    .Take(2),
            ];
    }
}
