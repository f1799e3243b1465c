using System.CommandLine;
using AuctionPlatform.Embedded;
using AuctionPlatform.Web;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Cli;

/// <summary>Runs <see cref="DemoMarket"/> on a real node, in a folder that is deleted afterwards.</summary>
internal sealed class DemoCommand
{
    private readonly Option<bool> _serve = Flags.Switch(
        "--serve",
        "Keep the node up afterwards, and print the console's address and keys."
    );
    private readonly Option<string?> _urls = Flags.Text(
        "--urls",
        "url",
        "Where to serve HTTP. Default: a free port on loopback"
    );

    public static Command Create()
    {
        var demo = new DemoCommand();
        var command = new Command(
            "demo",
            "Start the real stack, run many rounds at once through its API, and audit one."
        ).With(demo._serve, demo._urls);
        command.SetAction(demo.RunAsync);
        return command.WithExamples("auction demo", "auction demo --serve");
    }

    private async Task RunAsync(ParseResult call, CancellationToken stop)
    {
        var folder = new DataFolder(DataFolder.NewTemporaryPath());
        try
        {
            await RunInAsync(folder, call, stop);
        }
        finally
        {
            Directory.Delete(folder.Path, recursive: true);
        }
    }

    private async Task RunInAsync(DataFolder folder, ParseResult call, CancellationToken stop)
    {
        var output = Shell.Of(call).Output;
        output.WriteLine("Starting PostgreSQL and a node in a temporary folder.");

        // The demo has keys of its own, whatever the shell's variables say.
        await using var site = new Site(folder, _ => null);
        var operatorKey = site.OperatorKey();
        await using var node = await Node.StartAsync(
            new()
            {
                MasterKey = site.MasterKey(),
                OperatorKey = operatorKey,
                ConnectionString = await site.StartAsync(stop),
                Urls = call.GetValue(_urls) ?? "http://127.0.0.1:0",
                LogLevel = LogLevel.Error,
            },
            stop
        );

        var market = new DemoMarket(new(node.Urls[0]), operatorKey, output, stop);
        await market.RunAsync();
        await market.RunWithTrusteesAsync(Path.Combine(folder.Path, "trustees"));
        if (!call.GetValue(_serve))
        {
            output.WriteLine("\nTo try it in a browser, run the demo with --serve.");
            return;
        }

        var keys = await market.OpenForVisitorsAsync();
        output.WriteLine(
            $"\nThe console is at {node.Urls[0]}/ until you press Ctrl-C. Sign in with one of these keys:"
        );
        foreach (var (holder, key) in keys)
        {
            output.WriteLine($"  {holder, -16}{key}");
        }

        await node.RunUntilAsync(stop);
    }
}
