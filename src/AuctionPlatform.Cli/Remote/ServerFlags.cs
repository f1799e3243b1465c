using System.CommandLine;
using System.Text.Json;
using AuctionPlatform.Client;
using AuctionPlatform.Embedded;

namespace AuctionPlatform.Cli;

/// <summary>
/// Where a group of commands calls, and as whom: from flags, else variables, else the node on this machine.
/// </summary>
internal sealed class ServerFlags
{
    // Longer than a cluster takes to move a round off a dead silo.
    private const int DefaultRetrySeconds = 15;

    private readonly Option<string?> _url = Flags.Text(
        "--url",
        "address",
        "The node's address. The default is AUCTION_URL, or else the node on this machine."
    );
    private readonly Option<string?> _key = Flags.Text(
        "--key",
        "key",
        "Your key. The default is AUCTION_KEY, or else the operator's key of this machine's node."
    );
    private readonly Option<string?> _data = Flags.Text(
        "--data",
        "dir",
        "The folder of the node on this machine, as given to serve."
    );
    private readonly Option<int?> _retryFor = Flags.Count(
        "--retry-for",
        $"Seconds to keep trying a node that is away or busy. The default is {DefaultRetrySeconds}."
    );
    private readonly Option<bool> _json = Flags.Switch("--json", "Print JSON.");

    /// <param name="group">The command, or group of commands, that takes the flags.</param>
    /// <param name="findsLocalNode">False for a command whose <c>--data</c> is not a node's folder.</param>
    public ServerFlags(Command group, bool findsLocalNode = true)
    {
        Option[] options = findsLocalNode ? [_json, _url, _key, _data, _retryFor] : [_json, _url, _key, _retryFor];
        foreach (var option in options)
        {
            option.Recursive = true;
            group.Add(option);
        }
    }

    /// <summary>An address that the command's own arguments name. Only <c>--url</c> goes ahead of it.</summary>
    public Func<ParseResult, string?>? ImpliedUrl { get; init; }

    /// <summary>Makes a command call the node.</summary>
    public Command Bind(Command command, Func<ServerCall, Task> run, bool needsKey = true) =>
        Bind(command, run, (parsed, url, folder) => needsKey ? Key(parsed, url, folder) : null);

    /// <summary>The same for a command that reads a round, which needs no key if it is published.</summary>
    public Command BindWithKeyIfAny(Command command, Func<ServerCall, Task> run) =>
        Bind(command, run, (parsed, url, folder) =>
            (GivenKey(parsed) ?? LocalOperatorKey(parsed, url, folder)) is null ? null : Key(parsed, url, folder)
        );

    private Command Bind(
        Command command,
        Func<ServerCall, Task> run,
        Func<ParseResult, Uri, DataFolder, string?> findKey
    )
    {
        command.SetAction(
            async (parsed, cancel) =>
            {
                var folder = new DataFolder(parsed.GetValue(_data) ?? DataFolder.DefaultPath);
                var url = Url(parsed, folder);
                var key = findKey(parsed, url, folder);
                var client = new AuctionClient(url, key)
                {
                    RetryFor = TimeSpan.FromSeconds(parsed.GetValue(_retryFor) ?? DefaultRetrySeconds),
                };
                try
                {
                    await run(
                        new ServerCall(parsed, client, url, parsed.GetValue(_json), cancel) { HasKey = key is not null }
                    );
                }
                catch (AuctionApiException refusal) when (refusal.Problem.Code == "missing_key" && key is null)
                {
                    throw NoKey(url);
                }
                catch (AuctionApiException refusal)
                    when (refusal.Problem.Code == "invalid_key" && GivenKey(parsed) is null)
                {
                    throw new CommandException(
                        $"The node refuses the operator's key from AUCTION_OPERATOR_KEY or {folder.Path}. "
                            + "Set that variable as it was when the node started.",
                        ExitCodes.Refused,
                        refusal
                    );
                }
                catch (Exception error) when (Explain(error, url) is { } explained)
                {
                    throw explained;
                }
            }
        );
        return command;
    }

    private static CommandException NoKey(Uri url) =>
        new($"There is no key for {url.Authority}. Set AUCTION_KEY, or give --key.");

    private static CommandException? Explain(Exception error, Uri url) =>
        error switch
        {
            AuctionApiException { Problem.Status: 400 or 413 } => new(error.Message, ExitCodes.BadInput, error),
            HttpRequestException or TaskCanceledException { InnerException: TimeoutException } => new(
                $"The node at {url.Authority} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}.",
                ExitCodes.Refused,
                error
            ),
            JsonException => new(
                $"The reply from {url.Authority} is not that of an auction node. Check the address.",
                ExitCodes.Refused,
                error
            ),
            _ => null,
        };

    private Uri Url(ParseResult parsed, DataFolder folder)
    {
        var variable = parsed.GetValue(_data) is null ? Shell.Of(parsed).Variable("AUCTION_URL") : null;
        var text = parsed.GetValue(_url)
            ?? ImpliedUrl?.Invoke(parsed)
            ?? variable
            ?? folder.FindUrl()
            ?? throw new CommandException(
                $"No node has run in {folder.Path}. "
                    + "Start one with 'auction serve', or give --url, AUCTION_URL or --data."
            );
        return Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new CommandException($"The node's address '{text}' must be a URL such as http://127.0.0.1:5080.");
    }

    private string? GivenKey(ParseResult parsed) => parsed.GetValue(_key) ?? Shell.Of(parsed).Variable("AUCTION_KEY");

    private string Key(ParseResult parsed, Uri url, DataFolder folder)
    {
        var key = (GivenKey(parsed) ?? LocalOperatorKey(parsed, url, folder))?.Trim();
        if (key is null)
        {
            throw NoKey(url);
        }

        if (key.Length == 0 || key.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new CommandException("The key is empty, or holds a character that no key has.");
        }

        return key;
    }

    // The operator's key of this machine goes to no other node unasked.
    private static string? LocalOperatorKey(ParseResult parsed, Uri url, DataFolder folder)
    {
        if (!IsNodeOf(folder, url))
        {
            return null;
        }

        return Shell.Of(parsed).Variable("AUCTION_OPERATOR_KEY") ?? folder.FindOperatorKey();
    }

    private static bool IsNodeOf(DataFolder folder, Uri url)
    {
        if (!Uri.TryCreate(folder.FindUrl(), UriKind.Absolute, out var own))
        {
            return false;
        }

        var isSameHost = own.Host == url.Host || (own.IsLoopback && url.Host == "localhost");
        return isSameHost && (own.Scheme, own.Port) == (url.Scheme, url.Port);
    }
}
