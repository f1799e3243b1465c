using AuctionPlatform.Client;

namespace AuctionPlatform.Testing;

/// <summary>A trustee as its holder runs it: one folder, and one <c>auction trustee run</c> after another.</summary>
public sealed class TrusteeProcess : IAsyncDisposable
{
    private readonly Scratch _folder = new();
    private readonly string? _program;
    private string[] _arguments = [];
    private NodeProcess? _process;

    private TrusteeProcess(string id, string? program)
    {
        Id = id;
        _program = program;
    }

    public string Id { get; }

    public string PublicKey { get; private set; } = "";

    /// <summary>What it printed, if it has ended by itself.</summary>
    public string? LastWords => _process is { HasExited: true } ? _process.Output : null;

    /// <summary>The files in which it has kept evidence against the node.</summary>
    public string[] Evidence => Directory.GetFiles(_folder.PathOf("evidence"));

    /// <summary>Makes its keys, has the operator register it, and starts it.</summary>
    public static async Task<TrusteeProcess> StartAsync(string id, Uri node, AuctionClient host, string? program = null)
    {
        var trustee = new TrusteeProcess(id, program);
        var folder = trustee._folder.Folder;
        await using (
            var init = NodeProcess.StartCommand(["trustee", "init", "--data", folder, "--name", id], program: program)
        )
        {
            await init.WaitForExitAsync();
            trustee.PublicKey = init.Output.Split('\n')[^1];
        }

        var key = (await host.CreateTrusteeAsync(id, trustee.PublicKey)).Key!;
        var logKey = await host.GetLogKeyAsync();
        trustee._arguments =
        [
            "trustee",
            "run",
            "--data",
            folder,
            "--log-key",
            logKey,
            "--url",
            $"{node}",
            "--key",
            key,
        ];
        await trustee.RestartAsync();
        return trustee;
    }

    /// <summary>kill -9, and a new process on the same folder.</summary>
    public async Task RestartAsync()
    {
        await StopAsync();
        _process = NodeProcess.StartCommand(_arguments, program: _program);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _folder.Dispose();
    }

    private ValueTask StopAsync() => _process?.DisposeAsync() ?? ValueTask.CompletedTask;
}
