# What the recipes share.
prefix=/opt/mongodb

stage() { keep_programs ".$prefix" 'mongod?'; }
