using AuctionPlatform.Embedded;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server;

namespace AuctionPlatform.Cli;

/// <summary>
/// Where a command finds its database and keys: a given PostgreSQL, or a data folder whose embedded one it runs until
/// disposed.
/// </summary>
internal sealed class Site : IAsyncDisposable
{
    private const string MasterKeyVariable = "AUCTION_MASTER_KEY";

    private readonly string? _connection;
    private readonly Func<string, string?> _variable;
    private IDisposable? _claim;
    private EmbeddedPostgres? _server;

    public Site(string connection, Func<string, string?> variable) => (_connection, _variable) = (connection, variable);

    public Site(DataFolder folder, Func<string, string?> variable) => (Folder, _variable) = (folder, variable);

    public DataFolder? Folder { get; }

    public bool HasMasterKey => _variable(MasterKeyVariable) is not null || Folder?.HasMasterKey == true;

    /// <summary>Keeps other nodes out of the folder. It comes before any key is generated there.</summary>
    public void Claim() => _claim ??= Folder?.Lock();

    public MasterKey MasterKey()
    {
        var text = _variable(MasterKeyVariable)
            ?? Folder?.MasterKey()
            ?? throw Missing(MasterKeyVariable, "32 bytes in base64; `openssl rand -base64 32` makes one");
        return ParseMasterKey(text, MasterKeyVariable);
    }

    public static MasterKey ParseMasterKey(string text, string variable)
    {
        try
        {
            return EventStore.Sealing.MasterKey.Parse(text, variable);
        }
        catch (StartupException malformed)
        {
            throw new CommandException(malformed.Message);
        }
    }

    public string OperatorKey()
    {
        var key = _variable("AUCTION_OPERATOR_KEY")
            ?? Folder?.OperatorKey()
            ?? throw Missing("AUCTION_OPERATOR_KEY", "16 characters or more");
        return NodeSettings.FaultOfOperatorKey(key) is { } fault ? throw new CommandException(fault) : key;
    }

    /// <summary>The connection string, after starting the embedded server if this is a folder.</summary>
    public async Task<string> StartAsync(CancellationToken cancel)
    {
        Claim();
        if (_connection is not null)
        {
            return _connection;
        }

        _server = await EmbeddedPostgres.StartAsync(Folder!, cancel);
        return _server.ConnectionString;
    }

    /// <summary>
    /// The same for a database that must exist, sharing the server of a node that is running in the folder.
    /// </summary>
    public async Task<string> JoinAsync(CancellationToken cancel)
    {
        if (Folder is { HasDatabase: false })
        {
            throw new CommandException(
                $"There is no database in {Folder.Path}. "
                    + "Name the node's folder with --data, or its PostgreSQL with --database."
            );
        }

        var running = Folder is null ? null : EmbeddedPostgres.FindRunning(Folder);
        return running ?? await StartAsync(cancel);
    }

    public async ValueTask DisposeAsync()
    {
        if (_server is not null)
        {
            await _server.DisposeAsync();
        }

        _claim?.Dispose();
    }

    private static CommandException Missing(string variable, string form) =>
        new($"With --database, {variable} must be set ({form}). There is no default secret.");
}
