import { render, type VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { api, ApiError } from './api';
import { followAddress } from './routing';
import { Shell } from './shell';
import { mayOperate, signIn, token } from './state';
import { Loaded, Problem, useLoad } from './ui/loading';
import { Brand } from './ui/parts';
import './styles/desk.css';

function SignIn({ error }: { error?: unknown }): VNode {
  return (
    <form
      class="panel sign-in"
      onSubmit={(event) => {
        event.preventDefault();
        signIn((new FormData(event.currentTarget).get('token') as string).trim());
      }}
    >
      <h1>
        <Brand />
      </h1>
      <label class="field">
        Token
        <input
          name="token"
          type="password"
          required
          pattern="\s*[!-~]+\s*"
          autocomplete="off"
          ref={(input) => input?.focus()}
        />
      </label>
      {error !== undefined && <Problem error={error} />}
      <button class="primary">Sign in</button>
      <p class="quiet">
        An administrator makes one with <code>elnota tokens create NAME --role operate</code>. It is kept until this tab
        is closed.
      </p>
    </form>
  );
}

function Desk(): VNode {
  const me = useLoad(api.me);
  useLayoutEffect(() => mayOperate.set(['operate', 'admin'].includes(me.value?.role ?? '')), [me.value]);
  if (me.error instanceof ApiError && me.error.status === 401)
    return <SignIn error={token.value ? me.error : undefined} />;
  return <Loaded from={me}>{(value) => <Shell me={value} />}</Loaded>;
}

/** Another token starts the page afresh, so nothing that the last one loaded stays. */
function Page(): VNode {
  return <Desk key={token.use()} />;
}

followAddress();
addEventListener('hashchange', followAddress);
render(<Page />, document.body.appendChild(document.createElement('div')));
